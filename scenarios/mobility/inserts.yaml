name: A large subscription is split, and the VLR declines part of it
for_each: {version: [1, 2, 3]}
vars: {imsi: "001010000000002"}
nodes:
  hlr: {max_version: $version}
  vlr:
    max_version: $version
    vlr: {decline: {teleservices: [automaticFacsimileGroup3], supplementary_services: [hold]}}
subscribers:
  - imsi: $imsi
    msisdn: "447700900002"
    teleservices: [telephony, shortMessageMT-PP, automaticFacsimileGroup3]
    bearer_services: [dataCDA-9600bps]
    supplementary_services: [clip, clir, colp, colr, cfu, cw, hold, multiPTY, baoc, boic, boicExHC]
    forwarding:
      - {service: cfb, to: "447700900011", group: speech}
      - {service: cfnry, to: "447700900012", group: speech, no_reply_time: 15}
      - {service: cfnrc, to: "447700900013", group: speech}
steps:
  - update_location: {imsi: $imsi}
    result: {declined: [automaticFacsimileGroup3, hold]}
    expect:
      - insertSubscriberData: {msisdn: "447700900002", bearerServiceList: [dataCDA-9600bps]}
      - insertSubscriberData.result: {teleserviceList: [automaticFacsimileGroup3]}
        when: {version: [2, 3]}
      - insertSubscriberData: {msisdn: absent, provisionedSS: "*"}
      - updateLocation.result
  - visitor: {imsi: $imsi}
    result:
      profile.teleserviceList: [telephony, shortMessageMT-PP]
      profile.provisionedSS: {length: 13}
  # Version 1 has no way to say what was declined.
  - {subscriber: {imsi: $imsi}, result: {vlr.declined: absent}, when: {version: 1}}
  - {subscriber: {imsi: $imsi}, result: {vlr.declined: "automaticFacsimileGroup3, hold"}, when: {version: [2, 3]}}
