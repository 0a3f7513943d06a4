# Start here:  mapsim run scenarios/01-attach.yaml --verbose
#
# With no `nodes`, a scenario gets one HLR and one VLR, linked on loopback, and
# the sample subscribers. docs/scenarios.md has every key.
name: A subscriber attaches
vars: {imsi: "001010000000001"} # try --var imsi=001010000000002
steps:
  - attach: {imsi: $imsi}
    # These must be sent in this order. Other messages may come between them,
    # and fields that are not named are not compared.
    expect:
      - sendAuthenticationInfo: {imsi: $imsi}
      - sendAuthenticationInfo.result
      - updateLocation: {imsi: $imsi}
      - insertSubscriberData: {msisdn: "*"}
      - updateLocation.result: {hlr-Number: "*"}
    # The action's own result can be matched too.
    result: {authentication.verified: true, local: false}
