name: Unknown IMSIs are admitted under a default profile
for_each: {version: [1, 2, 3]}
nodes:
  hlr:
    max_version: $version
    hlr: {admit_unknown: {msisdn: "447700900800", teleservices: [telephony]}}
  vlr: {max_version: $version}
steps:
  - attach: {imsi: "001019999999991"}
    expect: [insertSubscriberData: {msisdn: "447700900800", teleserviceList: [telephony]}]
  - {update_location: {imsi: "001019999999992"}, result: {msisdn: "447700900801"}}
  - {call: {msisdn: "447700900801"}, result: {outcome: connected, imsi: "001019999999992"}}
