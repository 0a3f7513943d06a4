name: The HLR refuses a location update
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
  vlr-abroad: {max_version: $version, global_title: "33639980200"}
subscribers:
  - {imsi: "001010000000001", roaming: {allow: ["44"]}}
  - {imsi: "001010000000002", operator_barring: [roaming]}
  - {imsi: "001010000000003", network_access: packet}
steps:
  - update_location: {imsi: "001010000000001"}
  - update_location: {imsi: "001010000000001"}
    node: vlr-abroad
    error: roamingNotAllowed
    expect:
      - {updateLocation.error: {roamingNotAllowed: absent}, when: {version: 1}}
      - {updateLocation.error: {roamingNotAllowed: plmnRoamingNotAllowed}, version: 2, when: {version: 2}}
      - {updateLocation.error: {roamingNotAllowed: {roamingNotAllowedCause: plmnRoamingNotAllowed}}, when: {version: 3}}
      - never: insertSubscriberData
  # The subscriber has left the old VLR all the same.
  - {visitor: {imsi: "001010000000001"}, node: vlr, error: not attached}

  - update_location: {imsi: "001010000000002"}
  - update_location: {imsi: "001010000000002"}
    node: vlr-abroad
    error: roamingNotAllowed
    expect:
      - {updateLocation.error: roamingNotAllowed, when: {version: 1}}
      - {updateLocation.error: {roamingNotAllowed: operatorDeterminedBarring}, version: 2, when: {version: 2}}
      - {updateLocation.error: {roamingNotAllowed: {roamingNotAllowedCause: operatorDeterminedBarring}}, when: {version: 3}}

  - {update_location: {imsi: "001010000000003"}, error: unknownSubscriber}
  - {update_location: {imsi: "001019999999999"}, error: unknownSubscriber}
  - {vlr_stats: , node: vlr-abroad, result: {visitors: 0}}
