name: A text waits for a handset that is off
for_each:
  - {version: 1, absent: absentSubscriber}
  - {version: 2, absent: absentSubscriber}
  - {version: 3, absent: absentSubscriberSM}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  msc-centre: {max_version: $version} # the SMS centre, at 447700900201
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi}
  - detach: {imsi: $imsi}
  - sms: {to: "447700900001", text: Call me}
    node: msc-centre
    result: {outcome: queued}
    expect:
      - {forwardSM.error: absentSubscriber, when: {version: [1, 2]}}
      - {mt-ForwardSM.error: {absentSubscriberSM: {absentSubscriberDiagnosticSM: 1}}, when: {version: 3}} # IMSI detached
      - reportSM-DeliveryStatus: {version: $version, msisdn: "447700900001", serviceCentreAddress: "447700900201"}
      - reportSM-DeliveryStatus.result
  - subscriber: {imsi: $imsi}
    result: {message_waiting: {not_reachable: true, service_centres: ["447700900201"]}}

  # Now the HLR refuses a route by itself, unless the text has priority.
  - route_sms: {msisdn: "447700900001"}
    node: msc-centre
    error: $absent
    expect:
      - {sendRoutingInfoForSM.error: {absentSubscriber: true}, version: 1, when: {version: 1}} # mwd-Set
      - {informServiceCentre: {mw-Status: "010000"}, when: {version: [2, 3]}}
  - route_sms: {msisdn: "447700900001", priority: true}
    node: msc-centre
    result: {imsi: $imsi, msc_number: "447700900200"}
    expect: [sendRoutingInfoForSM: {sm-RP-PRI: true}]

  - attach: {imsi: $imsi}
    result: {local: true}
    expect:
      - {noteSubscriberPresent: $imsi, when: {version: 1}}
      - {alertServiceCentreWithoutResult: {msisdn: "447700900001"}, to: msc-centre, when: {version: 1}}
      - {readyForSM: {imsi: $imsi, alertReason: ms-Present}, version: $version, when: {version: [2, 3]}}
      - {alertServiceCentre: {msisdn: "447700900001"}, to: msc-centre, when: {version: [2, 3]}}
  - {visitor: {imsi: $imsi}, result: {texts: [text: Call me]}}
  - {subscriber: {imsi: $imsi}, result: {message_waiting: absent}}
