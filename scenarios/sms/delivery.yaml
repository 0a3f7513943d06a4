name: A text goes to another node's centre, and comes back
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  msc-centre: {max_version: $version} # the SMS centre, at 447700900201
steps:
  - attach: {imsi: "001010000000001"}
  - attach: {imsi: "001010000000002"}
  - sms: {from: "001010000000001", to: "447700900002", text: Hello, service_centre: "447700900201"}
    result: {outcome: submitted}
    expect:
      - forwardSM: {version: $version, sm-RP-OA.msisdn: "447700900001", sm-RP-UI_to: "447700900002", sm-RP-UI_text: Hello}
        when: {version: [1, 2]}
      - mo-ForwardSM: {imsi: "001010000000001", sm-RP-DA.serviceCentreAddressDA: "447700900201", sm-RP-UI_text: Hello}
        when: {version: 3}
      - sendRoutingInfoForSM: {version: $version, msisdn: "447700900002", sm-RP-PRI: false, serviceCentreAddress: "447700900201"}
      - sendRoutingInfoForSM.result: {imsi: "001010000000002"}
      - forwardSM: {version: $version, sm-RP-DA.imsi: "001010000000002", sm-RP-UI_from: "447700900001"}
        when: {version: [1, 2]}
      - {forwardSM.result: , from: vlr, when: {version: [1, 2]}}
      - mt-ForwardSM: {sm-RP-DA.imsi: "001010000000002", sm-RP-UI_from: "447700900001"}
        when: {version: 3}
      - {mt-ForwardSM.result: , when: {version: 3}}
  - visitor: {imsi: "001010000000002"}
    result: {texts: [{from: "447700900001", text: Hello}]}
  - {vlr_stats: , node: msc-centre, result: {queued_texts: 0}}
