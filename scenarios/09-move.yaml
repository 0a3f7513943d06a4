# Any number of nodes. A second VLR gets the next point code and number.
name: A move cancels the old VLR
nodes:
  hlr:
  vlr1:
  vlr2:
steps:
  - attach: {imsi: "001010000000001"}
    node: vlr1
  - attach: {imsi: "001010000000001"}
    node: vlr2
    expect:
      - updateLocation: {vlr-Number: "447700900201"}
      - unordered: # the HLR does not wait for the old VLR
          - cancelLocation.result:
            from: vlr1
          - updateLocation.result:
            to: vlr2
  - visitor: {imsi: "001010000000001"}
    node: vlr1
    error: not attached
  - purge: {imsi: "001010000000001"}
    node: vlr2
    expect: [purgeMS, purgeMS.result]
  - subscriber: {imsi: "001010000000001"}
    result: {purged: true}
