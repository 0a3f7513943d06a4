# A lower version cannot carry everything. The node says what it left out.
name: Version 2 loses the VLR's capabilities
nodes:
  hlr: {max_version: 2}
  vlr:
steps:
  - update_location: {imsi: "001010000000001"}
    expect:
      - updateLocation: {version: 3, vlr-Capability.supportedCamelPhases: "*"}
      - unordered:
          - lost: "vlr-Capability*"
            from: vlr
          - updateLocation: {version: 2}
