name: sendIMSI says whose a number is
steps:
  - send_imsi: {msisdn: "447700900002"}
    result: {imsi: "001010000000002"}
    expect:
      - {sendIMSI: "447700900002", version: 2}
      - sendIMSI.result: "001010000000002"
  - {send_imsi: {msisdn: "447700900999"}, error: unknownSubscriber}
