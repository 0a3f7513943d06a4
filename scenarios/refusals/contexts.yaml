name: A node refuses a context that it does not serve
for_each: {version: [2, 3]}
nodes:
  hlr:
  vlr:
  msc: {scripted: true}
steps:
  - send: begin
    to: {global_title: "447700900100", ssn: 6}
    version: $version
    provideRoamingNumber: {imsi: "001010000000001", msc-Number: "447700900200"}
  - receive: abort
  - expect: [{refused: {context: roamingNumberEnquiry, offered: $version}, from: hlr}]
  - send: begin
    to: {global_title: "447700900200", ssn: 8}
    context: handoverControl
    version: $version
  - receive: abort
  - expect: [{refused: {context: handoverControl, offered: $version}, from: vlr}]
  - {attach: {imsi: "001010000000001"}, result: {map_version: 3}}
