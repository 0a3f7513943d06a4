name: A call gets a roaming number, or the reason why not
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version, vlr: {roaming_numbers: {first: "447700900950", count: 1}}}
steps:
  - {call: {msisdn: "447700900999"}, error: unknownSubscriber}
  - call: {msisdn: "447700900001"}
    error: absentSubscriber
    expect: [never: provideRoamingNumber]

  - attach: {imsi: "001010000000001"}
  - call: {msisdn: "447700900001"}
    result: {outcome: connected, imsi: "001010000000001", roaming_number: "447700900950"}
    expect:
      - sendRoutingInfo: {version: $version, msisdn: "447700900001"}
      - provideRoamingNumber: {version: $version, imsi: "001010000000001", msc-Number: "447700900200"}
      - provideRoamingNumber.result
      - {sendRoutingInfo.result: {routingInfo.roamingNumber: "447700900950"}, when: {version: [1, 2]}}
      - {sendRoutingInfo.result: {extendedRoutingInfo.routingInfo.roamingNumber: "447700900950"}, when: {version: 3}}
  - {vlr_stats: , result: {roaming_numbers: 0}}

  # The only number is lent, so the next call finds none.
  - call: {msisdn: "447700900001", route_only: true}
  - call: {msisdn: "447700900001"}
    error: systemFailure
    expect: [provideRoamingNumber.error: noRoamingNumberAvailable]

  - detach: {imsi: "001010000000001"}
  - call: {msisdn: "447700900001"}
    error: absentSubscriber
    expect:
      - provideRoamingNumber.error: absentSubscriber
      - {sendRoutingInfo.error: {absentSubscriber: absent}, when: {version: [1, 2]}}
      - {sendRoutingInfo.error: {absentSubscriber: {absentSubscriberReason: imsiDetach}}, when: {version: 3}}
