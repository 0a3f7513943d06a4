name: A phase 2 handset falls back for a phase 1 HLR
vars: {imsi: "001010000000002"}
nodes:
  hlr: {max_version: 1}
  vlr:
steps:
  - attach: {imsi: $imsi}
  - ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555"}
    result: {active: true}
    expect:
      - refused: {context: networkFunctionalSs, offered: 2}
      - beginSubscriberActivity: {imsi: $imsi}
      - registerSS: {version: 1, forwardedToNumber: "447700900555"}
  - ussd: {imsi: $imsi, text: "*#100#"}
    result: {text: "*447700900002*"}
    expect: [beginSubscriberActivity, processUnstructuredSS-Data.result]
