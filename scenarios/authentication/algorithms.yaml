name: Each algorithm's vectors satisfy the SIM
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {k: 465b5ce8b199b49faa5f0a2ee238a6bc, opc: cd63cb71954a9f4e48a5994e37a02baf}
subscribers:
  - {imsi: "001010000000001", k: $k, opc: $opc}
  - {imsi: "001010000000002", k: $k, op: cdc202d5123e20f62b6d676ac72cb318}
  - {imsi: "001010000000003", k: $k, algorithm: xor-3g}
  - {imsi: "001010000000004", k: $k, algorithm: comp128v1}
  - {imsi: "001010000000005", k: $k, algorithm: comp128v2}
  - {imsi: "001010000000006", k: $k, algorithm: comp128v3}
  - {imsi: "001010000000007", k: $k, algorithm: xor-2g}
  - {imsi: "001010000000008", k: $k, opc: $opc, algorithm_2g: comp128v3, ki: 000102030405060708090a0b0c0d0e0f}
steps:
  # Below version 3 there are only triplets, and always five.
  - when: {version: 1}
    authenticate: {imsi: "001010000000001", vectors: 2}
    result: {triplets: 5, verified: true}
    expect:
      - sendParameters: {version: 1, subscriberId.imsi: "001010000000001", requestParameterList: [requestAuthenticationSet]}
      - sendParameters.result: {length: 5}
  - when: {version: 2}
    authenticate: {imsi: "001010000000001", vectors: 2}
    result: {triplets: 5, verified: true}
    expect:
      - {sendAuthenticationInfo: "001010000000001", version: 2}
      - {sendAuthenticationInfo.result: {length: 5}, version: 2}
  - when: {version: 3}
    authenticate: {imsi: "001010000000001", vectors: 2}
    result: {quintuplets: 2, verified: true}
    expect:
      - sendAuthenticationInfo: {version: 3, imsi: "001010000000001", numberOfRequestedVectors: 2, requestingNodeType: vlr}
      - sendAuthenticationInfo.result: {authenticationSetList.quintupletList: {length: 2}}
  - {authenticate: {imsi: "001010000000002"}, result: {verified: true}}
  - {authenticate: {imsi: "001010000000003"}, result: {verified: true}}

  # A 2G SIM gets triplets in every version.
  - {authenticate: {imsi: "001010000000004"}, result: {triplets: 5, verified: true}}
  - {authenticate: {imsi: "001010000000005"}, result: {triplets: 5, verified: true}}
  - {authenticate: {imsi: "001010000000006"}, result: {triplets: 5, verified: true}}
  - {authenticate: {imsi: "001010000000007"}, result: {triplets: 5, verified: true}}

  # With separate keys, triplets do not depend on the 3G keys, and quintuplets do.
  - {authenticate: {imsi: "001010000000008"}, result: {verified: true}}
  - when: {version: [1, 2]}
    authenticate: {imsi: "001010000000008", sim: {opc: "00000000000000000000000000000000"}}
    result: {triplets: 5, verified: true}
  - when: {version: 3}
    authenticate: {imsi: "001010000000008", sim: {opc: "00000000000000000000000000000000"}}
    error: authentication
