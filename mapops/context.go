package mapops

import (
	"strconv"
	"strings"
)

// Context is an application context: the arc that precedes the version in its
// object identifier, 0.4.0.0.1.0.<context>.<version>.
type Context uint8

// contextPrefix is the BER contents of 0.4.0.0.1.0.
const contextPrefix = "\x04\x00\x00\x01\x00"

func (c Context) row() *contextRow {
	if int(c) >= len(contextRows) {
		c = 0 // there is no such context, so its row is empty
	}
	return &contextRows[c]
}

// String returns the standard's name without "Context", such as "networkLocUp".
func (c Context) String() string {
	if name := c.row().name; name != "" {
		return name
	}
	return "context(" + strconv.Itoa(int(c)) + ")"
}

// Versions returns the range of versions that the standard gives the context,
// or 0, 0 for an unknown one.
func (c Context) Versions() (lowest, highest Version) {
	s := c.row().versions
	return s.lowest, s.highest
}

// At returns the context that does c's job in version v: c itself, or for a few
// contexts another one in version 1. Every context that has a version 3 is
// granted a version 4. At returns false if there is no such context.
func (c Context) At(v Version) (Context, bool) {
	switch row := c.row(); {
	case row.versions.has(v):
		return c, true
	case v == 1 && row.v1 != 0:
		return row.v1, true
	}
	return 0, false
}

// ResponderSSN returns the subsystem number of the node that usually answers
// the context, or 0 for an unknown one. Some contexts also run towards an SGSN
// or in the opposite direction.
func (c Context) ResponderSSN() uint8 { return c.row().ssn }

// AppendOID appends the contents octets of the context's object identifier.
func (c Context) AppendOID(dst []byte, v Version) []byte {
	dst = append(dst, contextPrefix...)
	if c >= 0x80 {
		dst = append(dst, 0x81)
	}
	return append(dst, byte(c)&0x7f, byte(v)&0x7f)
}

// ParseContextOID reads the contents octets of an application context name. It
// accepts any context and version from 1 to 127 under MAP's arc, so that a
// responder can refuse what it does not know; Versions tells those apart.
func ParseContextOID(oid []byte) (Context, Version, bool) {
	const n = len(contextPrefix)
	if len(oid) != n+2 || string(oid[:n]) != contextPrefix {
		return 0, 0, false
	}
	c, v := oid[n], oid[n+1]
	if c == 0 || v == 0 || c|v >= 0x80 {
		return 0, 0, false
	}
	return Context(c), Version(v), true
}

// ContextByName finds a context by the name that String gives, in any case and
// with or without the suffix "Context".
func ContextByName(name string) (Context, bool) {
	for c, row := range contextRows {
		if row.name != "" && (strings.EqualFold(name, row.name) || strings.EqualFold(name, row.name+"Context")) {
			return Context(c), true
		}
	}
	return 0, false
}

// Contexts returns every known context, in the order of their arcs.
func Contexts() []Context {
	var all []Context
	for c, row := range contextRows {
		if row.name != "" {
			all = append(all, Context(c))
		}
	}
	return all
}

// V1Context derives the context of a dialogue that opens with no dialogue
// portion from its first invoke (TS 29.002 table 15.2/1). It returns false for
// an operation that opens no version 1 dialogue.
func V1Context(opcode int, arg []byte) (Context, bool) {
	for _, o := range withCode(opcode) {
		if !o.opensV1 {
			continue
		}
		if o.v1Context != nil {
			return o.v1Context(arg), true
		}
		return o.Context(), true
	}
	return 0, false
}
