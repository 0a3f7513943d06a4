# `meanwhile` plays the peer of an action that is under way.
name: A scripted HLR refuses version 3, then the subscriber
nodes:
  hlr: {scripted: true}
  vlr:
steps:
  - update_location: {imsi: "001010000000001"}
    error: unknownSubscriber
    meanwhile:
      - receive: begin
        version: 3
        updateLocation: {imsi: {save: asked}}
      - send: abort
        version: 2 # the alternative
      - receive: begin
        version: 2
        updateLocation: {imsi: $asked}
      - send: end
        updateLocation.error: unknownSubscriber
