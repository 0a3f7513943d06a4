name: A gsmSCF asks where a subscriber is
vars: {imsi: "001010000000001"}
steps:
  - {any_time_interrogation: {msisdn: "447700900999"}, error: unknownSubscriber}
  - {any_time_interrogation: {imsi: $imsi}, result: {state: notRegistered}}
  - attach: {imsi: $imsi, handset: {imei: "490154203237518"}}
  - any_time_interrogation: {msisdn: "447700900001"}
    result: {state: assumedIdle, vlr_number: "447700900200"}
    expect:
      - anyTimeInterrogation: {subscriberIdentity.msisdn: "447700900001"}
      - provideSubscriberInfo: {imsi: $imsi, requestedInfo: {locationInformation: true, subscriberState: true}}
      - provideSubscriberInfo.result: {subscriberInfo.imei: "49015420323751*"}
      - anyTimeInterrogation.result: {subscriberInfo.imei: "49015420323751*"}
  - attach: {imsi: $imsi, handset: {state: busy}}
  - {any_time_interrogation: {imsi: $imsi}, result: {state: camelBusy}}
  - detach: {imsi: $imsi}
  - {any_time_interrogation: {imsi: $imsi}, result: {state: imsiDetached}}
  - purge: {imsi: $imsi}
  - any_time_interrogation: {imsi: $imsi}
    result: {state: msPurged}
    expect: [never: provideSubscriberInfo]
