name: After the HLR's reset, the next contact updates the location
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000001"}
steps:
  - attach: {imsi: $imsi}
  - restart:
    node: hlr
    expect:
      - {reset: {networkResource: hlr, hlr-Number: "447700900100"}, version: 1, when: {version: 1}}
      - {reset: , version: $version, when: {version: [2, 3]}}
  - {visitor: {imsi: $imsi}, result: {attached: true, confirmed: false}}
  - ussd: {imsi: $imsi, text: "*#100#"}
    expect:
      - updateLocation: {imsi: $imsi}
      - {forwardCheckSS-Indication: , version: $version}
      - updateLocation.result
  - {visitor: {imsi: $imsi}, result: {confirmed: true, check_ss: true}}

  # The user is asked to check their services only once.
  - update_location: {imsi: $imsi}
    expect: [updateLocation.result, never: forwardCheckSS-Indication]
