name: A priority text is tried although the recipient is marked absent
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  msc-centre: {max_version: $version} # the SMS centre, at 447700900201
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi, handset: {state: unreachable}}
  - {sms: {to: "447700900001", text: First}, result: {outcome: queued}}
  - sms: {to: "447700900001", text: Urgent, priority: true}
    node: msc-centre
    result: {outcome: queued}
    expect:
      - sendRoutingInfoForSM: {sm-RP-PRI: true}
      - sendRoutingInfoForSM.result
      - {forwardSM.error: absentSubscriber, when: {version: [1, 2]}}
      - {mt-ForwardSM.error: absentSubscriberSM, when: {version: 3}}
  - subscriber: {imsi: $imsi}
    result: {message_waiting.service_centres: ["447700900200", "447700900201"]}

  # Both centres are alerted.
  - attach: {imsi: $imsi, handset: {state: idle}}
  - {visitor: {imsi: $imsi}, result: {texts: {length: 2, contains: {text: Urgent}}}}
