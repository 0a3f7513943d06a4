name: An HLR of version 1 cannot be told of a purge
nodes:
  hlr: {max_version: 1}
  vlr:
steps:
  - attach: {imsi: "001010000000001"}
  - purge: {imsi: "001010000000001"}
    result: {purged: false}
    expect: [refused: {context: msPurging}]
  - call: {msisdn: "447700900001"}
    error: absentSubscriber
    expect: [provideRoamingNumber.error: absentSubscriber]
