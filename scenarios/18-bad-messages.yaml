# What does the node do with messages that no encoder would write?
name: The HLR refuses bad messages in the standard's way
nodes:
  hlr:
  msc: {scripted: true}
steps:
  # An argument that is an INTEGER, where a SEQUENCE belongs.
  - send: begin
    updateLocation:
    parameter_hex: 02 01 05
  - receive: end
    updateLocation.reject: mistypedParameter

  # A version that nobody has.
  - send: begin
    context: networkLocUp
    version: 9
  - receive: abort
    context: networkLocUp
    version: 3

  # Raw TCAP: a Continue for a transaction that does not exist.
  - send: raw
    tcap: 65 0c 48 04 11223344 49 04 55667788
  - receive: abort
    cause: unrecognizedTransactionID
