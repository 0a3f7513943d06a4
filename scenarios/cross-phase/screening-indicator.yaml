name: The screening indicator decides what the network may start
vars: {imsi: "001010000000001"}
nodes:
  hlr: {hlr: {ussd: {"*123#": {text: Press 1, options: {"1": {text: Done}}}}}}
  vlr:
steps:
  - attach: {imsi: $imsi, handset: {ss_screening: phase1}} # not sent
  - {send_ussd: {imsi: $imsi, text: First}, error: systemFailure}
  - {send_ussd: {imsi: $imsi, text: First, ask: true}, error: systemFailure}
  - {visitor: {imsi: $imsi}, result: {ussd: absent}}

  # Inside the handset's own transaction, its version indicator overrides it.
  - ussd: {imsi: $imsi, text: "*123#", replies: ["1"]}
    result: {text: Done}
    expect: [unstructuredSS-Request, unstructuredSS-Request.result]

  - attach: {imsi: $imsi, handset: {ss_screening: phase2}}
  - send_ussd: {imsi: $imsi, text: Second}
  - attach: {imsi: $imsi, handset: {ss_screening: unrecognised}} # taken as our highest
  - send_ussd: {imsi: $imsi, text: Third}
  - {visitor: {imsi: $imsi}, result: {ussd: [text: Second, text: Third]}}
