name: The HLR turns a VLR's refusal of a roaming number into its own
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi}
  - fault: {operation: provideRoamingNumber, error: facilityNotSupported, count: 1}
    node: vlr
  - {call: {msisdn: "447700900001"}, error: facilityNotSupported}
  - fault: {operation: provideRoamingNumber, error: unexpectedDataValue, count: 1}
    node: vlr
  - {call: {msisdn: "447700900001"}, error: systemFailure}

  # TS 29.002 17.7.7: purgedMS is not passed on to the GMSC.
  - fault: {operation: provideRoamingNumber, error: absentSubscriber, parameter: {absentSubscriberReason: purgedMS}}
    node: vlr
  - call: {msisdn: "447700900001"}
    error: absentSubscriber
    expect: [sendRoutingInfo.error: {absentSubscriber: {absentSubscriberReason: imsiDetach}}]
