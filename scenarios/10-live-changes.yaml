# A scenario can bring its own subscribers, and change them as it goes.
name: An edit reaches the VLR, and a withdrawal cancels it
subscribers:
  - imsi: "001010000000777"
    msisdn: "447700900777"
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    opc: cd63cb71954a9f4e48a5994e37a02baf
steps:
  - attach: {imsi: "001010000000777"}
  - set_subscriber: {imsi: "001010000000777", msisdn: "447700900778"}
    expect:
      - insertSubscriberData: {imsi: "001010000000777", msisdn: "447700900778"}
        context: subscriberDataMngt
      - insertSubscriberData.result
  - visitor: {imsi: "001010000000777"}
    result: {msisdn: "447700900778"}
  - delete_subscriber: {imsi: "001010000000777"}
    expect:
      - cancelLocation: {cancellationType: subscriptionWithdraw}
