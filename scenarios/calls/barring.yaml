name: The operator and the subscriber bar calls
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
subscribers:
  - {imsi: "001010000000001", msisdn: "447700900001", operator_barring: [incoming]}
  - {imsi: "001010000000002", msisdn: "447700900002", barring: [service: baic]}
  - {imsi: "001010000000003", msisdn: "447700900003", barring: [service: bicRoam, service: boic]}
  - {imsi: "001010000000004", msisdn: "447700900004", operator_barring: [outgoing]}
steps:
  - call: {msisdn: "447700900001"}
    error: callBarred
    expect:
      - {sendRoutingInfo.error: callBarred, when: {version: 1}}
      - {sendRoutingInfo.error: {callBarred: operatorBarring}, version: 2, when: {version: 2}}
      - {sendRoutingInfo.error: {callBarred: {extensibleCallBarredParam.callBarringCause: operatorBarring}}, when: {version: 3}}
  - call: {msisdn: "447700900002"}
    error: callBarred
    expect:
      - {sendRoutingInfo.error: callBarred, when: {version: 1}}
      - {sendRoutingInfo.error: {callBarred: barringServiceActive}, version: 2, when: {version: 2}}
      - {sendRoutingInfo.error: {callBarred: {extensibleCallBarredParam.callBarringCause: barringServiceActive}}, when: {version: 3}}

  # At home, these two bar only calls abroad.
  - update_location: {imsi: "001010000000003"}
  - {call: {from: "001010000000003", msisdn: "447700900003"}, result: {outcome: connected}}
  - call: {from: "001010000000003", msisdn: "33639980001"}
    error: callBarred
    expect: [never: sendRoutingInfo]

  # Operator barring reaches the VLR from version 2 on.
  - update_location: {imsi: "001010000000004"}
    expect:
      - {lost: "*odb-Data*", when: {version: 1}}
      - insertSubscriberData: {subscriberStatus: operatorDeterminedBarring, odb-Data.odb-GeneralData: "1*"}
        when: {version: [2, 3]}
  - {call: {from: "001010000000004", msisdn: "447700900003"}, error: callBarred, when: {version: [2, 3]}}
