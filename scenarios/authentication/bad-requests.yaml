name: A forged AUTS changes nothing, and Ki is never sent
nodes:
  hlr:
  msc: {scripted: true}
steps:
  - send: begin
    sendAuthenticationInfo:
      imsi: "001010000000001"
      numberOfRequestedVectors: 1
      re-synchronisationInfo: {rand: 23553cbe9637a89d218ae64dae47bf35, auts: ffeeddccbbaa9988776655443322}
  - receive: end
    sendAuthenticationInfo.result: {authenticationSetList.quintupletList: {length: 1}}
  - {subscriber: {imsi: "001010000000001"}, result: {sqn: {regex: "^[0-9]{1,3}$$"}}}

  - send: begin
    authenticationFailureReport: {imsi: "001019999999999", failureCause: wrongUserResponse}
  - {receive: end, authenticationFailureReport.error: unknownSubscriber}

  - send: begin
    context: infoRetrieval
    version: 1
    sendParameters: {subscriberId.imsi: "001010000000001", requestParameterList: [requestIMSI, requestKi]}
  - {receive: end, sendParameters.result: [imsi: "001010000000001"]}

  # Only a VLR knows a TMSI.
  - send: begin
    context: infoRetrieval
    version: 1
    sendParameters: {subscriberId.tmsi: "01020304", requestParameterList: [requestIMSI]}
  - {receive: end, sendParameters.error: unidentifiedSubscriber}
