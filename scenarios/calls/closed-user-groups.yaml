name: Closed user groups keep other callers out
for_each: {version: [2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
subscribers:
  - imsi: "001010000000001"
    msisdn: "447700900001"
    teleservices: [telephony, automaticFacsimileGroup3]
    cug:
      groups:
        - {index: 1, interlock: 0x01020304}
        - {index: 2, interlock: 0x0a0b0c0d, incoming_barred: true}
        - {index: 3, interlock: 7, basic_services: [fax]}
  - {imsi: "001010000000002", msisdn: "447700900002", cug: {groups: [{index: 1, interlock: 0x01020304}], incoming_access: true}}
  - {imsi: "001010000000003", msisdn: "447700900003"}
steps:
  - update_location: {imsi: "001010000000001"}
    expect:
      - insertSubscriberData: {provisionedSS: {contains: {cug-Info.cug-SubscriptionList: {length: 3}}}}
  - update_location: {imsi: "001010000000002"}
  - update_location: {imsi: "001010000000003"}
  - call: {msisdn: "447700900001", cug_interlock: 0x01020304}
    result: {outcome: connected}
    expect:
      - sendRoutingInfo: {version: $version, cug-CheckInfo.cug-Interlock: "01020304"}
      - sendRoutingInfo.result: {cug-CheckInfo.cug-Interlock: "01020304"}
  - call: {msisdn: "447700900001", cug_interlock: 0x0a0b0c0d}
    error: cug-Reject
    expect:
      - {sendRoutingInfo.error: {cug-Reject: incomingCallsBarredWithinCUG}, version: 2, when: {version: 2}}
      - {sendRoutingInfo.error: {cug-Reject: {cug-RejectCause: incomingCallsBarredWithinCUG}}, when: {version: 3}}
  - call: {msisdn: "447700900001", cug_interlock: 7}
    error: cug-Reject
    expect:
      - {sendRoutingInfo.error: {cug-Reject: requestedBasicServiceViolatesCUG-Constraints}, version: 2, when: {version: 2}}
      - {sendRoutingInfo.error: {cug-Reject: {cug-RejectCause: requestedBasicServiceViolatesCUG-Constraints}}, when: {version: 3}}
  - {call: {msisdn: "447700900001", cug_interlock: 7, service: fax}, result: {outcome: connected}}

  # From outside, a call needs incoming access; to the outside, outgoing access.
  - {call: {msisdn: "447700900001"}, error: cug-Reject}
  - {call: {msisdn: "447700900002"}, result: {outcome: connected}}
  - {call: {msisdn: "447700900003", cug_interlock: 0x01020304}, error: cug-Reject}
  - call: {msisdn: "447700900003", cug_interlock: 0x01020304, cug_outgoing_access: true}
    result: {outcome: connected}
    expect: [sendRoutingInfo.result: {cug-CheckInfo: absent}]
