name: The two contexts that have a version 4 fall back to version 3
for_each: {version: [3, 4]}
vars: {imsi: "001010000000002"}
nodes:
  hlr: {max_version: $version}
  vlr:
  msc-gateway: {max_version: $version}
steps:
  - route_gprs: {imsi: $imsi}
    error: absentSubscriber
    expect:
      - sendRoutingInfoForGprs: {version: 4, imsi: $imsi}
      - {refused: {context: gprsLocationInfoRetrieval, offered: 4, alternative: 3}, when: {version: 3}}
      - {sendRoutingInfoForGprs.error: absentSubscriber, version: $version}
  - gprs_attach: {imsi: $imsi}
  - route_gprs: {imsi: $imsi}
    result: {sgsn_address: 192.0.2.1}
    expect: [sendRoutingInfoForGprs.result: {version: $version, sgsn-Address: 04c0000201}]
  - {route_gprs: {imsi: "001019999999999"}, error: unknownSubscriber}

  - resume_call: {imsi: $imsi, gmsc: "447700900201", to: "447700900555", reason: busy}
    expect:
      - resumeCallHandling: {version: 4, allInformationSent: true}
      - {refused: {context: callControlTransfer, offered: 4, alternative: 3}, when: {version: 3}}
      - resumeCallHandling: {version: 3, imsi: $imsi, forwardingData: {forwardedToNumber: "447700900555", forwardingOptions: "04"}}
        when: {version: 3}
      - {resumeCallHandling.result: , version: $version, from: msc-gateway}
