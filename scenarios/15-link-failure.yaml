name: The link drops and comes back
steps:
  - attach: {imsi: "001010000000001"}
  - drop_link: {to: hlr, for: 50ms}
    node: vlr
  - await_links:
  - call: {msisdn: "447700900001"}
    result: {outcome: connected}
