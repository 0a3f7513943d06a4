name: Texts that cannot be delivered
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  msc-centre: {max_version: $version} # the SMS centre, at 447700900201
subscribers:
  - {imsi: "001010000000001", msisdn: "447700900001"}
  - {imsi: "001010000000002", msisdn: "447700900002", teleservices: [telephony]}
  - {imsi: "001010000000003", msisdn: "447700900003", barring: [{service: baic, group: sms}, {service: baoc, group: sms}]}
steps:
  - {sms: {to: "447700900999", text: Hello}, error: unknownSubscriber}
  - {sms: {to: "447700900002", text: Hello}, error: teleserviceNotProvisioned}
  - {sms: {to: "447700900003", text: Hello}, error: callBarred}
  - {vlr_stats: , result: {queued_texts: 0}}
  - update_location: {imsi: "001010000000003"}
  - {sms: {from: "001010000000003", to: "447700900001", text: Hello}, error: callBarred}

  # A VLR that has restarted does not know the recipient, who gets it on attaching.
  - update_location: {imsi: "001010000000001"}
  - {restart: , node: vlr}
  - sms: {to: "447700900001", text: Hello}
    node: msc-centre
    result: {outcome: queued}
    expect:
      - {forwardSM.error: unidentifiedSubscriber, when: {version: [1, 2]}}
      - {mt-ForwardSM.error: unidentifiedSubscriber, when: {version: 3}}
      - reportSM-DeliveryStatus
  - update_location: {imsi: "001010000000001"}
  - {visitor: {imsi: "001010000000001"}, result: {texts: [text: Hello]}}
