# Each context is negotiated by itself, by whoever opens the dialogue.
name: The HLR falls back in one context only
nodes:
  hlr:
  vlr:
    contexts:
      roamingNumberEnquiry: {max_version: 2}
steps:
  - attach: {imsi: "001010000000001"}
    result: {map_version: 3}
  - call: {msisdn: "447700900001"}
    result: {outcome: connected}
    expect:
      - sendRoutingInfo: {version: 3}
      - refused: {context: roamingNumberEnquiry, offered: 3, alternative: 2}
        from: vlr
      - provideRoamingNumber: {version: 2}
