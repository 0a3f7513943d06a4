name: The password is changed, and the fourth wrong one locks it
for_each:
  - {version: 1, locked: negativePW-Check} # it has no error for a locked password
  - {version: 2, locked: numberOfPW-AttemptsViolation}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
vars: {imsi: "001010000000002"}
steps:
  - attach: {imsi: $imsi}
  - ss: {imsi: $imsi, action: password, password: "0000", new_password: "1234", new_password_again: "1243"}
    error: pw-RegistrationFailure
    expect: [registerPassword.error: {pw-RegistrationFailure: newPasswordsMismatch}]
  - ss: {imsi: $imsi, action: password, password: "0000", new_password: "1234"}
    expect:
      - {registerPassword: allBarringSS, version: $version}
      - getPassword: enterPW
      - getPassword: enterNewPW
      - getPassword: enterNewPW-Again
      - registerPassword.result
  - times: 3
    repeat:
      - {ss: {imsi: $imsi, action: password, password: "0000", new_password: "5678"}, error: negativePW-Check}
  - {subscriber: {imsi: $imsi}, result: {password_attempts: 3}}
  - {ss: {imsi: $imsi, action: activate, service: baoc, password: "0000"}, error: $locked}

  # Now even the right one fails, until the operator sets another.
  - ss: {imsi: $imsi, action: activate, service: baoc, password: "1234"}
    error: $locked
    expect: [never: getPassword]
  - set_subscriber: {imsi: $imsi, barring_password: "4321"}
  - {ss: {imsi: $imsi, action: activate, service: baoc, password: "4321"}, result: {active: true}}
