name: A full-length text follows an empty Begin
for_each:
  - {version: 2, mo: forwardSM, mt: forwardSM}
  - {version: 3, mo: mo-ForwardSM, mt: mt-ForwardSM}
vars:
  text: >-
    This text fills one short message to the last of its characters, which leaves no room beside it
    for the dialogue portion, so that is sent ahead of it, by itself
nodes:
  hlr:
  vlr: {max_version: $version, global_title: "447700900200000"} # long numbers leave less room
  msc: {scripted: true, global_title: "447700900201000"}
steps:
  - attach: {imsi: "001010000000001"}
  - sms: {from: "001010000000001", to: "447700900002", text: $text, service_centre: "447700900201000"}
    result: {outcome: submitted, parts: 1}
    when: {version: 3} # version 2 names no IMSI here, so its Begin has room
    meanwhile:
      - {receive: begin, context: shortMsgMO-Relay, version: $version}
      - send: continue
      - receive: continue
        $mo: {sm-RP-UI_text: $text}
      - send: end
        ${mo}.result:

  - {send: begin, to: vlr, context: shortMsgMT-Relay, version: $version}
  - receive: continue
  - send: continue
    $mt:
      sm-RP-DA.imsi: "001010000000001"
      sm-RP-OA.serviceCentreAddressOA: "447700900201000"
      sm-RP-UI_from: "447700900002"
      sm-RP-UI_text: $text
  - receive: end
    ${mt}.result:
  - {visitor: {imsi: "001010000000001"}, result: {texts: [text: $text]}}

  # The same from our centre, to a visitor of the scripted node.
  - send: begin
    updateLocation: {imsi: "001010000000004", msc-Number: "447700900201000", vlr-Number: "447700900201000"}
  - {receive: continue, insertSubscriberData: }
  - {send: continue, insertSubscriberData.result: }
  - {receive: end, updateLocation.result: }
  - sms: {from: "001010000000001", to: "447700900004", text: $text}
    result: {outcome: delivered}
    meanwhile:
      - {receive: begin, context: shortMsgMT-Relay, version: $version}
      - send: continue
      - receive: continue
        $mt: {sm-RP-DA.imsi: "001010000000004", sm-RP-UI_text: $text}
      - send: end
        ${mt}.result:
