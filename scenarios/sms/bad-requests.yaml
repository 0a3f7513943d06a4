name: The HLR and the centre refuse what names nobody
for_each:
  - {version: 2, mo: forwardSM}
  - {version: 3, mo: mo-ForwardSM}
nodes:
  hlr:
  vlr:
  msc: {scripted: true}
steps:
  - {send: begin, version: $version, readyForSM: {imsi: "001019999999999", alertReason: ms-Present}}
  - {receive: end, readyForSM.error: unknownSubscriber}
  - send: begin
    version: $version
    reportSM-DeliveryStatus: {msisdn: "447700900999", serviceCentreAddress: "447700900201", sm-DeliveryOutcome: absentSubscriber}
  - {receive: end, reportSM-DeliveryStatus.error: unknownSubscriber}
  - send: begin
    to: vlr
    context: shortMsgMO-Relay
    version: $version
    $mo:
      sm-RP-DA.serviceCentreAddressDA: "447700900999"
      sm-RP-OA.msisdn: "447700900001"
      sm-RP-UI_to: "447700900002"
      sm-RP-UI_text: Hello
  - receive: end
    ${mo}.error: sm-DeliveryFailure
