# Patterns, saved values, and the state of the nodes.
name: A call reaches an attached subscriber
steps:
  - attach: {imsi: "001010000000001"}

  # `subscriber` reads the HLR's record, and `visitor` the VLR's.
  - subscriber: {imsi: "001010000000001"}
    result: {vlr.number: "447700900200", purged: false}
  - visitor: {imsi: "001010000000001"}
    result: {attached: true, msisdn: "447700900001"}

  - call: {msisdn: "447700900001"}
    result: {outcome: connected, roaming_number: {save: msrn}}
    expect:
      - sendRoutingInfo: {msisdn: "447700900001"}
      - provideRoamingNumber: {imsi: "001010000000001"}
        from: hlr
      - provideRoamingNumber.result: {roamingNumber: "4477009009*"}
      - sendRoutingInfo.result:
          extendedRoutingInfo.routingInfo.roamingNumber: $msrn
          extendedRoutingInfo.routingInfo.forwardingData: absent

  - vlr_stats:
    result: {roaming_numbers: 0} # the call has freed its number
