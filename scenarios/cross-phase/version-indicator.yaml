name: The SS version indicator picks the context
for_each:
  - {indicator: phase1, version: 1} # not sent
  - {indicator: phase2, version: 2}
  - {indicator: version3, version: 2} # the contexts have no higher version
  - {indicator: unrecognised, version: 2}
vars: {imsi: "001010000000002"}
steps:
  - attach: {imsi: $imsi, handset: {ss_version: $indicator}}
    result: {map_version: 3}
  - ss: {imsi: $imsi, action: interrogate, service: cfu}
    expect:
      - {beginSubscriberActivity: {imsi: $imsi, originatingEntityNumber: "447700900200"}, when: {version: 1}}
      - {never: beginSubscriberActivity, when: {version: 2}}
      - interrogateSS: {version: $version}
      - never: refused
  - ussd: {imsi: $imsi, text: "*#100#"}
    result: {text: "*447700900002*"}
    expect:
      - {processUnstructuredSS-Data: {is: "*#100#"}, when: {version: 1}}
      - {processUnstructuredSS-Request: , when: {version: 2}}
  - {ussd: {imsi: $imsi, text: "*999#"}, error: unexpectedDataValue}
