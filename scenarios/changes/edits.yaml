name: Edits reach the VLR as inserts and deletes
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi}
  - set_subscriber: {imsi: $imsi, teleservices: [telephony, shortMessageMT-PP, automaticFacsimileGroup3], supplementary_services: []}
    expect:
      - deleteSubscriberData: {version: $version, imsi: $imsi, ss-List: [clip]}
      - deleteSubscriberData.result
      - insertSubscriberData: {version: $version, imsi: $imsi, teleserviceList: [automaticFacsimileGroup3], msisdn: absent}
        context: subscriberDataMngt
      - insertSubscriberData.result
  - visitor: {imsi: $imsi}
    result:
      profile.teleserviceList: [telephony, shortMessageMT-PP, automaticFacsimileGroup3]
      profile.provisionedSS: absent
  - {sms: {from: $imsi, to: "447700900002", text: Hello}, error: teleserviceNotProvisioned}

  - set_subscriber: {imsi: $imsi, barring: [service: baoc]}
    expect:
      - insertSubscriberData: {provisionedSS: [callBarringInfo.ss-Code: baoc]}
      - insertSubscriberData.result
  - call: {from: $imsi, msisdn: "447700900002"}
    error: callBarred
    expect: [never: sendRoutingInfo]

  # A VLR that has lost the visitor says so.
  - {restart: , node: vlr}
  - set_subscriber: {imsi: $imsi, msisdn: "447700900778"}
    expect: [insertSubscriberData.error: unidentifiedSubscriber]
  - set_subscriber: {imsi: $imsi, teleservices: [telephony]}
    expect: [deleteSubscriberData.error: unidentifiedSubscriber]
