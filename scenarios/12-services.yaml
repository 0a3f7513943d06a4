name: Call forwarding and USSD
vars: {imsi: "001010000000002"} # has the supplementary services
steps:
  - attach: {imsi: $imsi}
  - ss: {imsi: $imsi, action: register, service: cfu, to: "447700900001"}
    result: {active: true}
    expect:
      - registerSS: {ss-Code: cfu, forwardedToNumber: "447700900001"}
  - call: {msisdn: "447700900002"}
    result: {outcome: forwarded, forwarded_to: "447700900001"}

  - ussd: {imsi: $imsi, text: "*#100#"}
    result: {text: "*447700900002*"}
    expect:
      # `is` takes the stars literally.
      - processUnstructuredSS-Request: {ussd-String_text: {is: "*#100#"}}
