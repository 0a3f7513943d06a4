name: A node rejects an operation that the context lacks
for_each: {version: [2, 3]}
nodes:
  hlr:
  vlr:
  msc: {scripted: true}
steps:
  - send: begin
    version: $version
    purgeMS: {imsi: "001010000000001", vlr-Number: "447700900201"}
    code: 127 # no operation has it
  # The dialogue goes on as if that had not come (TS 29.002 15.1).
  - {receive: continue, reject: unrecognizedOperation}
  - {send: continue, purgeMS: {imsi: "001010000000001", vlr-Number: "447700900201"}, id: second}
  - {receive: end, purgeMS.result: , id: second}

  - send: begin
    to: vlr
    context: tracing
    version: $version
    deleteSubscriberData: {imsi: "001010000000001", ss-List: [clip]}
  - {receive: continue, reject: unrecognizedOperation}
  - send: end
