name: A text waits until the handset has room
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  msc-centre: {max_version: $version} # the SMS centre, at 447700900201
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi, handset: {memory_full: true}}
  - sms: {to: "447700900001", text: Hello}
    node: msc-centre
    result: {outcome: queued}
    expect:
      - {forwardSM.error: sm-DeliveryFailure, when: {version: [1, 2]}}
      - mt-ForwardSM.error: {sm-DeliveryFailure: {sm-EnumeratedDeliveryFailureCause: memoryCapacityExceeded}}
        when: {version: 3}
      - {reportSM-DeliveryStatus: {sm-DeliveryOutcome: memoryCapacityExceeded}, when: {version: [2, 3]}}
  # A location update does not end the wait. Version 1 cannot tell it from absence.
  - {update_location: {imsi: $imsi}, when: {version: [2, 3]}}
  - when: {version: [2, 3]}
    route_sms: {msisdn: "447700900001"}
    result: {memory_full: true}
    expect: [informServiceCentre, never: alertServiceCentre]
  - attach: {imsi: $imsi, handset: {memory_full: false}}
    expect:
      - {noteSubscriberPresent: , when: {version: 1}}
      - {readyForSM: {alertReason: memoryAvailable}, when: {version: [2, 3]}}
  - {visitor: {imsi: $imsi}, result: {texts: [text: Hello]}}
