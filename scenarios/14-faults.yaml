# Fault rules make a live node misbehave: see docs/faults.md. A rule that never
# matches fails the scenario.
name: Only the second location update is refused
vars: {imsi: "001010000000001"}
steps:
  - fault: {operation: updateLocation, imsi: $imsi, nth: 2, error: roamingNotAllowed}
    node: hlr
  - update_location: {imsi: $imsi}
  - update_location: {imsi: $imsi}
    error: roamingNotAllowed
  - update_location: {imsi: $imsi}

  - fault: {operation: sendIMSI, reject: resourceLimitation}
    node: hlr
  - send_imsi: {msisdn: "447700900001"}
    error: rejected
    expect:
      - sendIMSI.reject: resourceLimitation
