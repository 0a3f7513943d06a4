name: A subscriber controls call forwarding
for_each: {version: [1, 2]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000002"}
steps:
  - attach: {imsi: $imsi}
  - ss: {imsi: $imsi, action: register, service: cfnry, to: "447700900555", no_reply_time: 10}
    result: {active: true, forwarded_to: "447700900555"}
    expect:
      - registerSS: {version: $version, ss-Code: cfnry, forwardedToNumber: "447700900555", noReplyConditionTime: 10}
      - registerSS.result: {forwardingInfo.forwardingFeatureList: [{ss-Status: "07", noReplyConditionTime: 10}]}
      - insertSubscriberData: {imsi: $imsi, provisionedSS: [forwardingInfo.ss-Code: cfnry]}
      - insertSubscriberData.result
  - ss: {imsi: $imsi, action: deactivate, service: cfnry}
    result: {active: false, forwarded_to: "447700900555"}
    expect:
      - deactivateSS: {version: $version, ss-Code: cfnry}
      - deactivateSS.result: {forwardingInfo.forwardingFeatureList: [ss-Status: "06"]}
  - ss: {imsi: $imsi, action: activate, service: cfnry}
    result: {active: true}
    expect: [activateSS: {version: $version, ss-Code: cfnry}, activateSS.result]

  # Unconditional forwarding makes the other kinds quiescent.
  - ss: {imsi: $imsi, action: register, service: cfu, to: "447700900001"}
  - ss: {imsi: $imsi, action: interrogate, service: cfnry}
    expect:
      - interrogateSS: {version: $version, ss-Code: cfnry}
      - interrogateSS.result: {forwardingFeatureList: [{ss-Status: 0f, forwardedToNumber: "447700900555"}]}
  - {call: {msisdn: "447700900002"}, result: {forwarded_to: "447700900001"}}

  - ss: {imsi: $imsi, action: erase, service: allForwardingSS}
    result: {active: false}
    expect: [eraseSS: {version: $version, ss-Code: allForwardingSS}, eraseSS.result]
  - ss: {imsi: $imsi, action: interrogate, service: cfu}
    expect: [interrogateSS.result: {ss-Status: "04"}]
  - {call: {msisdn: "447700900002"}, result: {outcome: connected}}
