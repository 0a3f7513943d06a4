name: Calls are forwarded, and the forwardings are counted
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
subscribers:
  - {imsi: "001010000000001", msisdn: "447700900001", forwarding: [{service: cfu, to: "447700900002"}]}
  - imsi: "001010000000002"
    msisdn: "447700900002"
    forwarding:
      - {service: cfnrc, to: "447700900001"}
      - {service: cfb, to: "447700900555"}
      - {service: cfnry, to: "447700900556"}
steps:
  - call: {msisdn: "447700900001"}
    result: {outcome: forwarded, forwarded_to: "447700900002"}
    expect:
      - {sendRoutingInfo.result: {routingInfo.forwardingData.forwardedToNumber: "447700900002"}, when: {version: [1, 2]}}
      - sendRoutingInfo.result: {extendedRoutingInfo.routingInfo.forwardingData: {forwardedToNumber: "447700900002", forwardingOptions: 0c}}
        when: {version: 3}
  - {call: {msisdn: "447700900002"}, result: {forwarded_to: "447700900001"}}
  - {call: {msisdn: "447700900002"}, result: {forwarding_reason: notReachable}, when: {version: [2, 3]}}

  # The two forward to each other, until the counter stops the loop.
  - call: {msisdn: "447700900001", follow: true}
    error: forwardingViolation
    expect:
      - sendRoutingInfo: {numberOfForwarding: absent}
      - sendRoutingInfo: {numberOfForwarding: 1}
      - sendRoutingInfo: {numberOfForwarding: 5}
      - sendRoutingInfo.error: forwardingViolation
  - update_location: {imsi: "001010000000002"}
  - {call: {msisdn: "447700900001", follow: true}, result: {outcome: connected, imsi: "001010000000002", forwardings: 1}}

  # The MSC forwards these, from the data that the VLR was sent.
  - attach: {imsi: "001010000000002", handset: {state: busy}}
  - {call: {msisdn: "447700900002"}, result: {forwarded_to: "447700900555", forwarding_reason: busy}}
  - attach: {imsi: "001010000000002", handset: {state: no_reply}}
  - {call: {msisdn: "447700900002"}, result: {forwarded_to: "447700900556", forwarding_reason: noReply}}

  # The HLR forwards when the VLR says absent.
  - detach: {imsi: "001010000000002"}
  - call: {msisdn: "447700900002"}
    result: {forwarded_to: "447700900001"}
    expect: [provideRoamingNumber.error: absentSubscriber, sendRoutingInfo.result]
