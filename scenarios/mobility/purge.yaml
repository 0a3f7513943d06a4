name: A purged subscriber is absent until the next attach
for_each: {version: [2, 3]}
vars: {imsi: "001010000000001"}
nodes:
  hlr: {max_version: $version}
  vlr1: {max_version: $version}
  vlr2: {max_version: $version}
steps:
  - attach: {imsi: $imsi}
  # Only the word of the VLR that holds the subscriber counts.
  - {purge: {imsi: $imsi}, node: vlr2, result: {freeze_tmsi: false}}
  - {subscriber: {imsi: $imsi}, result: {purged: absent}}

  - purge: {imsi: $imsi}
    expect:
      - purgeMS: {version: $version, imsi: $imsi, vlr-Number: "447700900200"}
      - {purgeMS.result: absent, when: {version: 2}}
      - {purgeMS.result: {freezeTMSI: true}, when: {version: 3}}
  - call: {msisdn: "447700900001"}
    error: absentSubscriber
    expect: [never: provideRoamingNumber]
  - attach: {imsi: $imsi}
  - {call: {msisdn: "447700900001"}, result: {outcome: connected}}

  - {purge: {imsi: "001019999999999"}, error: unknownSubscriber, when: {version: 3}}
