name: Requests that the subscription or the service rules out
for_each: {version: [1, 2]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000002"}
steps:
  - attach: {imsi: "001010000000001"}
  - attach: {imsi: $imsi}
  # Not provisioned; not registered.
  - ss: {imsi: "001010000000001", action: register, service: cfu, to: "447700900555"}
    error: ss-ErrorStatus
    expect: [registerSS.error: {ss-ErrorStatus: "00"}]
  - {ss: {imsi: "001010000000001", action: erase, service: cfu}, error: ss-ErrorStatus}
  - {ss: {imsi: "001010000000001", action: deactivate, service: cw}, error: ss-ErrorStatus}
  - ss: {imsi: $imsi, action: activate, service: cfb}
    error: ss-ErrorStatus
    expect: [activateSS.error: {ss-ErrorStatus: "04"}]

  # The operation does not apply to the service.
  - {ss: {imsi: $imsi, action: register, service: cw}, error: illegalSS-Operation}
  - {ss: {imsi: $imsi, action: erase, service: baoc}, error: illegalSS-Operation}
  - {ss: {imsi: $imsi, action: activate, service: clip}, error: illegalSS-Operation}
  - {ss: {imsi: $imsi, action: interrogate, service: allForwardingSS}, error: illegalSS-Operation}

  # No number; the subscriber's own; a basic service that they lack.
  - {ss: {imsi: $imsi, action: register, service: cfu}, error: dataMissing}
  - {ss: {imsi: $imsi, action: register, service: cfu, to: "447700900002"}, error: unexpectedDataValue}
  - {ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555", group: fax}, error: teleserviceNotProvisioned}
  - {ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555", group: sync_data}, error: bearerServiceNotProvisioned}

  # Version 1 has no callBarred here.
  - set_subscriber: {imsi: $imsi, operator_barring: [outgoing]}
  - {ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555"}, error: illegalSS-Operation, when: {version: 1}}
  - {ss: {imsi: $imsi, action: register, service: cfu, to: "447700900555"}, error: callBarred, when: {version: 2}}
