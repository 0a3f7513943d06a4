name: After a VLR's restart, a call restores the visitor
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi}
  - {restart: , node: vlr}
  - {vlr_stats: , result: {visitors: 0}}
  - call: {msisdn: "447700900001", route_only: true}
    result: {outcome: routed}
    expect:
      - provideRoamingNumber.result
      - sendParameters: {subscriberId.imsi: $imsi, requestParameterList: [requestSubscriberData]}
        when: {version: 1}
      - {sendParameters.result: [subscriberData.msisdn: "447700900001"], when: {version: 1}}
      - {restoreData: {imsi: $imsi}, version: $version, when: {version: [2, 3]}}
      - {insertSubscriberData: {msisdn: "447700900001"}, when: {version: [2, 3]}}
      - {restoreData.result: {hlr-Number: "447700900100"}, when: {version: [2, 3]}}
  - visitor: {imsi: $imsi}
    result: {msisdn: "447700900001", confirmed: true, profile.teleserviceList: {contains: telephony}}
  - {call: {msisdn: "447700900001"}, result: {outcome: connected}}
