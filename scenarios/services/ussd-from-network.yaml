name: The network shows a text, and asks a question
vars: {imsi: "001010000000001"}
steps:
  - {send_ussd: {imsi: $imsi, text: Welcome}, error: absentSubscriber}
  - attach: {imsi: $imsi, handset: {ussd_replies: ["yes"]}}
  - send_ussd: {imsi: $imsi, text: Welcome}
    expect: [unstructuredSS-Notify: {ussd-String_text: Welcome}, unstructuredSS-Notify.result]
  - send_ussd: {imsi: $imsi, text: Renew, ask: true}
    result: {reply: "yes"}
    expect:
      - unstructuredSS-Request: {ussd-String_text: Renew}
      - unstructuredSS-Request.result: {ussd-String_text: "yes"}
  - visitor: {imsi: $imsi}
    result: {ussd: [text: Welcome, text: Renew, {from: handset, text: "yes"}]}
  - attach: {imsi: $imsi, handset: {state: busy}}
  - {send_ussd: {imsi: $imsi, text: Welcome}, error: ussd-Busy}
  - detach: {imsi: $imsi}
  - send_ussd: {imsi: $imsi, text: Renew, ask: true}
    error: absentSubscriber
    expect: [unstructuredSS-Request.error: absentSubscriber]
