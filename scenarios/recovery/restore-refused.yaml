name: restoreData is refused for a stranger, and for another VLR's visitor
for_each: {version: [2, 3]}
nodes:
  hlr:
  vlr:
  msc: {scripted: true}
steps:
  - attach: {imsi: "001010000000001"}
  - {send: begin, version: $version, restoreData: {imsi: "001010000000001"}}
  - {receive: end, restoreData.error: systemFailure}
  - {send: begin, version: $version, restoreData: {imsi: "001019999999999"}}
  - {receive: end, restoreData.error: unknownSubscriber}
  - {subscriber: {imsi: "001010000000001"}, result: {vlr.number: "447700900200"}}
