# A restarted HLR keeps its database. A restarted VLR forgets everything.
name: Both nodes recover from a restart
steps:
  - attach: {imsi: "001010000000001"}
  - restart:
    node: vlr
  - call: {msisdn: "447700900001"}
    expect:
      - provideRoamingNumber
      - restoreData: {imsi: "001010000000001"}
      - restoreData.result
  - restart:
    node: hlr
    expect: [reset]
  - subscriber: {imsi: "001010000000001"}
    result: {vlr.number: "447700900200"}
