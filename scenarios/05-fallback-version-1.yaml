# A version 1 node knows no dialogue portion, so all it can do is abort.
name: The VLR falls back to version 1 after a bare abort
nodes:
  hlr: {max_version: 1}
  vlr: {max_version: 3}
steps:
  - attach: {imsi: "001010000000001"}
    result: {map_version: 1}
    expect:
      - refused: {context: infoRetrieval, offered: 3, alternative: absent}
      - sendParameters: {version: 1} # another operation does the job there
      - updateLocation: {version: 1}
