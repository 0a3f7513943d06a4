name: A version 1 operation that a node does not serve is aborted
nodes:
  hlr:
  vlr:
  msc: {scripted: true}
steps:
  - send: begin
    to: {global_title: "447700900100", ssn: 6}
    version: 1
    cancelLocation: {imsi: "001010000000001"}
  - receive: abort
  - send: begin
    to: {global_title: "447700900200", ssn: 7}
    version: 1
    sendRoutingInfo: {msisdn: "447700900001"}
  - receive: abort
