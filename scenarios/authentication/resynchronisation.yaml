name: A SIM that is ahead brings the HLR's SQN up with AUTS
steps:
  - attach: {imsi: "001010000000001", sim: {sqn: 0x0b604a81eca8}}
    result: {authentication: {verified: true, resynchronised: true}}
    expect:
      - sendAuthenticationInfo: {re-synchronisationInfo: absent}
      - sendAuthenticationInfo: {re-synchronisationInfo: {rand: "*", auts: "*"}}
      - sendAuthenticationInfo.result
      - updateLocation.result
      - never: authenticationFailureReport
  # SQN is now just above the SIM's 12508194794664, so once is enough.
  - {subscriber: {imsi: "001010000000001"}, result: {sqn: "1250819479????"}}
  - attach: {imsi: "001010000000001", force: true}
    result: {authentication: {verified: true, resynchronised: absent}}
    expect: [{sendAuthenticationInfo: , times: 1}]
