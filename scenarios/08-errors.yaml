# A step fails the scenario if its action fails, unless `error` expects that.
name: The main errors
for_each: {version: [1, 2, 3]}
nodes:
  hlr: {max_version: $version}
  vlr: {max_version: $version}
steps:
  - update_location: {imsi: "001019999999999"}
    error: unknownSubscriber
    expect:
      - updateLocation.error: unknownSubscriber
      - never: insertSubscriberData

  - call: {msisdn: "447700999999"}
    error: unknownSubscriber

  - call: {msisdn: "447700900001"} # known, but never attached
    error: absentSubscriber
    expect:
      - never: provideRoamingNumber

  - attach: {imsi: "001010000000001", sim: {wrong_key: true}}
    error: authentication failed # not a MAP error, so some words of the message
    expect:
      - never: updateLocation

  - attach: {imsi: "001010000000001"}
  - detach: {imsi: "001010000000001"}
  - call: {msisdn: "447700900001"} # now it is the VLR that knows
    error: absentSubscriber
    expect:
      - provideRoamingNumber.error: absentSubscriber
      - sendRoutingInfo.error: absentSubscriber
