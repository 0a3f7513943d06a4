// Package dialogue runs MAP dialogues on a signalling point: it negotiates the
// version of each, dispatches the peer's invokes to handlers, and keeps the
// operation timers (3GPP TS 29.002 clauses 15, 16 and 18.2.4).
//
// A procedure is straight-line code. An initiator uses [Call] for one
// operation, or [Endpoint.Negotiate] with [Invoke] for several. A responder
// registers handlers with [Handle]. Both see the version-neutral types of
// package mapops, whatever version the dialogue has.
//
// Each dialogue belongs to one goroutine, so one that waits holds up no other.
// While a procedure waits for an answer, the peer's invokes in that dialogue
// are served on the same goroutine, with the procedure's context.
//
// Beneath negotiation is a manual mode: [Endpoint.Open] offers exactly one
// version, and [Dialogue.InvokeRaw] and [Endpoint.HandleRaw] pass parameters as
// octets. For whole TCAP messages, use a stack.Transaction.
package dialogue
