name: Fax and data calls need their own subscription
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
subscribers:
  - {imsi: "001010000000001", msisdn: "447700900001"}
  - imsi: "001010000000002"
    msisdn: "447700900002"
    teleservices: [automaticFacsimileGroup3]
    bearer_services: [general-dataCDA]
    forwarding: [{service: cfu, to: "447700900555", group: fax}]
steps:
  - update_location: {imsi: "001010000000001"}
  - update_location: {imsi: "001010000000002"}
  # Every version carries the ISDN compatibility information.
  - call: {msisdn: "447700900001", service: fax}
    error: teleserviceNotProvisioned
    expect:
      - sendRoutingInfo: {networkSignalInfo: {protocolId: ets-300102-1, signalInfo: 04039090a37d029184}}
  - {call: {msisdn: "447700900001", service: async_data}, error: bearerServiceNotProvisioned}
  - {call: {msisdn: "447700900002"}, error: teleserviceNotProvisioned}
  - {call: {msisdn: "447700900002", service: sync_data}, error: bearerServiceNotProvisioned}
  - {call: {msisdn: "447700900002", service: fax}, result: {outcome: forwarded, forwarded_to: "447700900555"}}
  - call: {msisdn: "447700900002", service: async_data}
    result: {outcome: connected}
    expect:
      - {sendRoutingInfo: {basicServiceGroup.ext-BearerService: general-dataCDA}, when: {version: 3}}
      - provideRoamingNumber: {networkSignalInfo.signalInfo: "*"}

  # The VLR checks the caller's subscription.
  - call: {from: "001010000000001", msisdn: "447700900002", service: async_data}
    error: bearerServiceNotProvisioned
    expect: [never: sendRoutingInfo]
