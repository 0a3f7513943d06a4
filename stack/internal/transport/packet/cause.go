package packet

import (
	"encoding/binary"
	"fmt"
)

// Cause is the code of an error cause in an ERROR or ABORT.
type Cause uint16

// The causes of RFC 9260, 3.3.10 that this end sends or acts on.
const (
	InvalidStream       Cause = 1
	MissingParameter    Cause = 2
	StaleCookie         Cause = 3
	OutOfResource       Cause = 4
	UnresolvableAddress Cause = 5
	UnknownChunk        Cause = 6
	InvalidParameter    Cause = 7
	UnknownParameters   Cause = 8
	NoUserData          Cause = 9
	UserAbort           Cause = 12
	ProtocolViolation   Cause = 13
)

var causeNames = [...]string{
	1: "invalid stream", "missing parameter", "stale cookie", "out of resource", "unresolvable address",
	"unknown chunk type", "invalid parameter", "unknown parameters", "no user data",
	"cookie received while shutting down", "restart with new addresses", "asked for by its user", "protocol violation",
}

func (c Cause) String() string {
	if c > 0 && int(c) < len(causeNames) {
		return causeNames[c]
	}
	return fmt.Sprintf("cause %d", uint16(c))
}

// In builds an ERROR or ABORT with this one cause.
func (c Cause) In(t Type, detail []byte) Chunk { return NewChunk(t, 0, Param(uint16(c), detail)) }

// Cause returns the first cause of an ERROR or ABORT, or zero.
func (c Chunk) Cause() (cause Cause, detail []byte) {
	first, _ := cut(c.Value())
	if first == nil {
		return 0, nil
	}
	return Cause(binary.BigEndian.Uint16(first)), first[tlvHeader:]
}

// Reports tells whether c is an ERROR that holds the cause.
func (c Chunk) Reports(cause Cause) bool {
	for item, rest := cut(c.Value()); c.Type() == Error && item != nil; item, rest = cut(rest) {
		if Cause(binary.BigEndian.Uint16(item)) == cause {
			return true
		}
	}
	return false
}
