name: Version 1 has no closed user groups, and says callBarred
nodes:
  hlr:
  vlr: {max_version: 1}
subscribers:
  - {imsi: "001010000000001", msisdn: "447700900001", cug: {groups: [{index: 1, interlock: 0x01020304}]}}
steps:
  - update_location: {imsi: "001010000000001"}
    expect: [lost: provisionedSS.cug-Info]
  - call: {msisdn: "447700900001", cug_interlock: 0x01020304}
    error: callBarred
    expect: [lost: cug-CheckInfo]
