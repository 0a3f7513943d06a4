name: CAMEL data travels in version 3, and its loss below that is reported
for_each: {version: [1, 2, 3]}
vars: {imsi: "001010000000001"}
nodes:
  hlr: {max_version: $version}
  vlr:
subscribers:
  - imsi: $imsi
    msisdn: "447700900001"
    camel:
      o_csi: {gsm_scf: "447700900500", service_key: 7, phase: 2}
      t_csi: {gsm_scf: "447700900501", service_key: 8, phase: 2}
steps:
  - when: {version: 3}
    update_location: {imsi: $imsi}
    expect:
      - insertSubscriberData:
          vlrCamelSubscriptionInfo.o-CSI.o-BcsmCamelTDPDataList: [{serviceKey: 7, gsmSCF-Address: "447700900500"}]
      - never: {lost: "*"}
  - when: {version: 3}
    call: {from: $imsi, msisdn: "447700900001"}
    result:
      outcome: connected
      camel: [{csi: o-CSI, service_key: 7}, {csi: t-CSI, service_key: 8}]
    expect:
      - sendRoutingInfo.result:
          extendedRoutingInfo.camelRoutingInfo.gmscCamelSubscriptionInfo.t-CSI.t-BcsmCamelTDPDataList:
            - {serviceKey: 8, gsmSCF-Address: "447700900501"}
      - sendRoutingInfo: {camelInfo.suppress-T-CSI: true}
      - provideRoamingNumber

  - when: {version: [1, 2]}
    update_location: {imsi: $imsi}
    expect: [lost: vlrCamelSubscriptionInfo]
  - when: {version: [1, 2]}
    call: {from: $imsi, msisdn: "447700900001"}
    result: {outcome: connected, camel: absent}
    expect: [lost: gmscCamelSubscriptionInfo.t-CSI]
