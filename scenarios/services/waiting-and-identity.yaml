name: Call waiting is switched, and line identity interrogated
for_each: {version: [1, 2]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000002"}
steps:
  - attach: {imsi: $imsi}
  - ss: {imsi: $imsi, action: activate, service: cw, group: speech}
    expect:
      - activateSS.result: {ss-Data: {ss-Code: cw, ss-Status: "05"}}
      - insertSubscriberData: {provisionedSS: [ss-Data: {ss-Code: cw, ss-Status: "05"}]}
  - ss: {imsi: $imsi, action: interrogate, service: cw}
    expect: [interrogateSS.result: {basicServiceGroupList: [teleservice: allSpeechTransmissionServices]}]
  - ss: {imsi: $imsi, action: deactivate, service: cw}
  - {ss: {imsi: $imsi, action: interrogate, service: cw}, result: {active: false}}

  - ss: {imsi: $imsi, action: interrogate, service: clip}
    expect: [interrogateSS.result: {ss-Status: "05"}]
  - ss: {imsi: $imsi, action: interrogate, service: colp} # not provisioned
    expect: [interrogateSS.result: {ss-Status: "00"}]
  - ss: {imsi: $imsi, action: interrogate, service: clir}
    expect:
      - {interrogateSS.result: {ss-Status: "05"}, when: {version: 1}}
      - {interrogateSS.result: {genericServiceInfo.cliRestrictionOption: temporaryDefaultAllowed}, when: {version: 2}}
