name: A trace is activated and deactivated
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi}
  - set_subscriber: {imsi: $imsi, trace: {reference: 258, type: 3, omc: "447700900600"}}
    expect:
      - activateTraceMode: {version: $version, imsi: $imsi, traceReference: "0102", traceType: 3, omc-Id: "447700900600"}
        context: tracing
      - activateTraceMode.result
  - {visitor: {imsi: $imsi}, result: {trace: {reference: "0102", type: 3}}}

  # It follows the subscriber into each location update.
  - update_location: {imsi: $imsi}
    expect:
      - activateTraceMode: {imsi: absent, traceReference: "0102"}
        context: networkLocUp
  - set_subscriber: {imsi: $imsi, trace: null}
    expect:
      - deactivateTraceMode: {version: $version, imsi: $imsi, traceReference: "0102"}
      - deactivateTraceMode.result
  - {visitor: {imsi: $imsi}, result: {trace: absent}}

  - {restart: , node: vlr}
  - set_subscriber: {imsi: $imsi, trace: {reference: 1}}
    expect: [activateTraceMode.error: unidentifiedSubscriber]
  - set_subscriber: {imsi: $imsi, trace: null}
    expect: [deactivateTraceMode.error: unidentifiedSubscriber]
