name: Vectors that overflow a message come in several results
nodes:
  hlr: {hlr: {long_vectors: segments}}
  vlr:
  msc: {scripted: true}
steps:
  - authenticate: {imsi: "001010000000001", vectors: 5}
    result: {quintuplets: 5, verified: true}
    expect:
      - sendAuthenticationInfo: {numberOfRequestedVectors: 5}
      - sendAuthenticationInfo.result: {authenticationSetList.quintupletList: {length: 1..2}}
      - sendAuthenticationInfo: absent # an invoke without an argument asks for more
      - sendAuthenticationInfo.result: {authenticationSetList.quintupletList: {length: 1..2}}

  # A peer that forbids segments gets what fits one message.
  - send: begin
    sendAuthenticationInfo: {imsi: "001010000000001", numberOfRequestedVectors: 5, segmentationProhibited: true}
  - receive: end
    sendAuthenticationInfo.result: {authenticationSetList.quintupletList: {length: 1..2}}
