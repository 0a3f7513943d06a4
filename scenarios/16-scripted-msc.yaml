# A scripted node sends and receives single TCAP messages. These steps are
# strict: a message that no step takes fails the scenario.
name: A scripted MSC updates a location
nodes:
  hlr:
  msc: {scripted: true}
steps:
  - send: begin
    version: 3
    updateLocation: {imsi: "001010000000002", msc-Number: "447700900200", vlr-Number: "447700900200"}
  - repeat: # an HLR may send one insert, or several
      - receive: continue
        insertSubscriberData:
      - send: continue
        insertSubscriberData.result:
    times: 1..4
  - receive: end
    updateLocation.result: {hlr-Number: "447700900100"}

  # Two dialogues at once: the HLR asks us for the number that we ask it for.
  - send: begin
    dialogue: routing
    version: 2
    sendRoutingInfo: {msisdn: "447700900002"}
  - receive: begin
    dialogue: number
    context: roamingNumberEnquiry
    provideRoamingNumber: {imsi: "001010000000002"}
  - send: end
    dialogue: number
    provideRoamingNumber.result: {roamingNumber: "447700900999"}
  - receive: end
    dialogue: routing
    sendRoutingInfo.result: {routingInfo.roamingNumber: "447700900999"}
  - silence: 50ms
