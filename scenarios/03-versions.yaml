# One file, three runs. `when` keeps an item for some of them.
name: Attach and call in each version
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version} # any key of a node file can go here
  vlr: {max_version: $version}
steps:
  - attach: {imsi: "001010000000001"}
    result: {map_version: $version}
    expect:
      - sendParameters: # version 1 has no sendAuthenticationInfo
        when: {version: 1}
      - sendAuthenticationInfo:
        when: {version: [2, 3]}
      - updateLocation: {version: $version}
      - never: refused
  - call: {msisdn: "447700900001"}
    result: {outcome: connected, map_version: $version}
