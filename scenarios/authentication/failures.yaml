name: A wrong key, no key and no subscriber
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
steps:
  # A USIM finds the network's AUTN wrong. With triplets, the VLR finds SRES wrong.
  - attach: {imsi: "001010000000001", sim: {wrong_key: true}}
    error: authentication
    expect:
      - authenticationFailureReport: {imsi: "001010000000001", failureCause: wrongNetworkSignature, vlr-Number: "447700900200"}
        when: {version: 3}
      - {authenticationFailureReport.result: , when: {version: 3}}
      - {never: authenticationFailureReport, when: {version: [1, 2]}}
      - never: updateLocation
  - attach: {imsi: "001010000000004", sim: {wrong_key: true}}
    error: the SIM's response is not the expected one
    expect:
      - {authenticationFailureReport: {failureCause: wrongUserResponse}, when: {version: 3}}
      - never: updateLocation
  - {vlr_stats: , result: {visitors: 0}}

  - attach: {imsi: "001019999999999"}
    error: unknownSubscriber
    expect:
      - {sendParameters.error: unknownSubscriber, when: {version: 1}}
      - {sendAuthenticationInfo.error: unknownSubscriber, when: {version: [2, 3]}}

  # No key: an empty result, and an attach without a challenge.
  - add_subscriber: {imsi: "001010000000777"}
  - attach: {imsi: "001010000000777"}
    result: {hlr_number: "447700900100", notes: {contains: "*no vectors*"}}
    expect:
      - {sendParameters.result: absent, when: {version: 1}}
      - {sendAuthenticationInfo.result: absent, when: {version: [2, 3]}}
