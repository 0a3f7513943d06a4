name: An SGSN registers, gets the packet data and purges
vars: {imsi: "001010000000002"}
steps:
  - gprs_attach: {imsi: $imsi}
    result: {pdp_contexts: 1}
    expect:
      - updateGprsLocation: {imsi: $imsi, sgsn-Address: 04c0000201}
      - insertSubscriberData:
          teleserviceList: [shortMessageMT-PP, shortMessageMO-PP]
          gprsSubscriptionData:
            completeDataListIncluded: true
            gprsDataList: [{pdp-ContextId: 1, pdp-Type: f121, apn: 08696e7465726e6574}] # IPv4, "internet"
      - updateGprsLocation.result: {hlr-Number: "447700900100"}
  - set_subscriber: {imsi: $imsi, gprs: []}
    expect:
      - deleteSubscriberData: {gprsSubscriptionDataWithdraw.allGPRSData: true}
      - deleteSubscriberData.result
  - purge: {imsi: $imsi, gprs: true}
    expect:
      - purgeMS: {sgsn-Number: "*", vlr-Number: absent}
      - purgeMS.result: {freezeP-TMSI: true}
  - {subscriber: {imsi: $imsi}, result: {purged_gprs: true, purged: absent}}

  - add_subscriber: {imsi: "001010000000777", network_access: circuit}
  - gprs_attach: {imsi: "001010000000777"}
    error: unknownSubscriber
    expect:
      - updateGprsLocation.error: {unknownSubscriber: {unknownSubscriberDiagnostic: gprs-eps-SubscriptionUnknown}}
