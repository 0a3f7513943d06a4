name: A withdrawal cancels the location
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
steps:
  - attach: {imsi: "001010000000001"}
  - attach: {imsi: "001010000000002"}
  - attach: {imsi: "001010000000003"}
  - delete_subscriber: {imsi: "001010000000001"}
    expect:
      - {cancelLocation: {imsi: "001010000000001"}, version: $version, when: {version: [1, 2]}}
      - {cancelLocation: {identity.imsi: "001010000000001", cancellationType: subscriptionWithdraw}, when: {version: 3}}
      - cancelLocation.result
  - {attach: {imsi: "001010000000001"}, error: unknownSubscriber}

  # So does taking away the right to be there.
  - set_subscriber: {imsi: "001010000000002", roaming: {deny: ["44"]}}
    expect: [cancelLocation, cancelLocation.result]
  - {attach: {imsi: "001010000000002"}, error: roamingNotAllowed}

  # The operator's cancel only forces a new update.
  - {cancel: {imsi: "001010000000003"}, result: {nodes: ["447700900200"]}}
  - {vlr_stats: , result: {visitors: 0}}
  - {attach: {imsi: "001010000000003"}, result: {local: false}}
