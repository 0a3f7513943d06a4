name: Barring needs the password, and conflicts with forwarding
for_each: {version: [1, 2]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000002"}
steps:
  - attach: {imsi: $imsi}
  - ss: {imsi: $imsi, action: activate, service: baoc, password: "0000"}
    result: {active: true}
    expect:
      - activateSS: {version: $version, ss-Code: baoc}
      - getPassword: enterPW
      - getPassword.result
      - activateSS.result: {callBarringInfo.callBarringFeatureList: [ss-Status: "05"]}
      - insertSubscriberData: {provisionedSS: [callBarringInfo.ss-Code: baoc]}
      - insertSubscriberData.result
  - {call: {from: $imsi, msisdn: "447700900002"}, error: callBarred}
  - ss: {imsi: $imsi, action: interrogate, service: baoc}
    expect: [interrogateSS.result: {basicServiceGroupList: {length: 2}}] # speech and texts
  - ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555"}
    error: ss-Incompatibility
    expect: [registerSS.error: {ss-Incompatibility: {ss-Code: baoc}}]

  # One programme replaces another of the same direction.
  - ss: {imsi: $imsi, action: activate, service: boic, password: "0000"}
  - {ss: {imsi: $imsi, action: interrogate, service: baoc}, result: {active: false}}
  - ss: {imsi: $imsi, action: activate, service: baic, password: "0000"}
  - {call: {msisdn: "447700900002"}, error: callBarred}
  - {ss: {imsi: $imsi, action: deactivate, service: allBarringSS, password: "1111"}, error: negativePW-Check}
  - ss: {imsi: $imsi, action: deactivate, service: allBarringSS, password: "0000"}
  - {call: {msisdn: "447700900002"}, result: {outcome: connected}}

  - ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555"}
  - {ss: {imsi: $imsi, action: activate, service: baic, password: "0000"}, error: ss-Incompatibility}

  - set_subscriber: {imsi: $imsi, barring_control: provider}
  - ss: {imsi: $imsi, action: activate, service: boic, password: "0000"}
    error: ss-SubscriptionViolation
    expect: [never: getPassword]
