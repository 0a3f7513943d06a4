name: A handset walks a USSD menu
vars: {imsi: "001010000000001"}
nodes:
  hlr:
    hlr:
      ussd:
        "*123#":
          text: "1 My number\n2 Greeting"
          options:
            "1": {text: "+{msisdn}"}
            "2": {text: Γειά σου}
  vlr:
steps:
  - attach: {imsi: $imsi}
  - ussd: {imsi: $imsi, text: "*123#", replies: ["1"]}
    result: {text: "+447700900001"}
    expect:
      - processUnstructuredSS-Request: {version: 2, ussd-String_text: {is: "*123#"}}
      - unstructuredSS-Request: {ussd-String_text: "1 My number\n2 Greeting"}
      - unstructuredSS-Request.result: {ussd-String_text: "1"}
      - processUnstructuredSS-Request.result: {ussd-DataCodingScheme: 0f, ussd-String_text: "+447700900001"}
  - ussd: {imsi: $imsi, text: "*123#", replies: ["2"]}
    expect: [processUnstructuredSS-Request.result: {ussd-DataCodingScheme: "48", ussd-String_text: Γειά σου}]
  - {ussd: {imsi: $imsi, text: "*123#", replies: ["9"]}, result: {text: Invalid choice}}
  - ussd: {imsi: $imsi, text: "*123#"} # with no reply left, the user hangs up
    result: {unanswered: true}
    expect: [abort: {cause: user}]
  - {ussd: {imsi: $imsi, text: "*999#"}, error: unexpectedDataValue}
