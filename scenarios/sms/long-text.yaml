name: A text in two parts arrives whole
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  msc-centre: {max_version: $version} # the SMS centre, at 447700900201
vars:
  text: >-
    This text is longer than the hundred and sixty characters that one short message holds,
    so it travels in two parts, and the handset has to put them together again.
steps:
  - attach: {imsi: "001010000000001"}
  - sms: {from: "001010000000001", to: "447700900001", text: $text, service_centre: "447700900201"}
    result: {outcome: submitted, parts: 2}
  - visitor: {imsi: "001010000000001"}
    result: {texts: [{text: $text, missing_parts: absent}]}
