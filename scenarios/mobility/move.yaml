name: An update inside a VLR stays there, and a move cancels the old VLR
for_each: {version: [1, 2, 3]}
vars: {imsi: "001010000000001"}
nodes:
  hlr: {max_version: $version}
  vlr1: {max_version: $version}
  vlr2: {max_version: $version}
steps:
  - attach: {imsi: $imsi}
    result: {local: false, msisdn: "447700900001", hlr_number: "447700900100", map_version: $version}
    expect:
      - updateLocation: {version: $version, imsi: $imsi, vlr-Number: "447700900200"}
      - insertSubscriberData:
          msisdn: "447700900001"
          subscriberStatus: serviceGranted
          teleserviceList: [telephony, shortMessageMT-PP, shortMessageMO-PP]
      - insertSubscriberData.result
      - updateLocation.result
  - attach: {imsi: $imsi}
    result: {local: true}
    expect: [never: updateLocation]

  - attach: {imsi: $imsi}
    node: vlr2
    expect:
      - {cancelLocation: {imsi: $imsi}, version: $version, to: vlr1, when: {version: [1, 2]}}
      - {cancelLocation: {identity.imsi: $imsi, cancellationType: updateProcedure}, to: vlr1, when: {version: 3}}
      - cancelLocation.result
  - {visitor: {imsi: $imsi}, node: vlr1, error: not attached}
  - {subscriber: {imsi: $imsi}, result: {vlr: {number: "447700900201", map_version: $version}}}
  - call: {msisdn: "447700900001"}
    result: {outcome: routed}
    expect: [{provideRoamingNumber: , to: vlr2}]
