# An HLR of version 2 or later names the version that it wants.
name: The VLR falls back to the version that the HLR names
for_each:
  - {offered: 4, accepted: 3}
  - {offered: 4, accepted: 2}
  - {offered: 3, accepted: 2}
nodes:
  hlr: {max_version: $accepted}
  vlr: {max_version: $offered}
steps:
  - attach: {imsi: "001010000000001"}
    expect:
      - refused: {context: networkLocUp, offered: $offered, alternative: $accepted}
      - updateLocation: {version: $accepted, imsi: "001010000000001"}
      - updateLocation.result
