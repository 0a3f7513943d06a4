# An `expect` of its own goes on from the last match.
name: A text waits for an absent subscriber
steps:
  - attach: {imsi: "001010000000001"}
  - attach: {imsi: "001010000000002"}
  - detach: {imsi: "001010000000002"}
  - sms: {from: "001010000000001", to: "447700900002", text: See you at eight}
    result: {outcome: queued}
    expect:
      - sendRoutingInfoForSM: {msisdn: "447700900002"}
      - reportSM-DeliveryStatus: {sm-DeliveryOutcome: absentSubscriber}
  - attach: {imsi: "001010000000002"}
  - expect:
      - alertServiceCentre: {msisdn: "447700900002"}
      - sendRoutingInfoForSM.result
  - visitor: {imsi: "001010000000002"}
    result:
      texts: [{from: "447700900001", text: See you at eight}]
