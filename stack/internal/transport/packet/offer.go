package packet

import "encoding/binary"

// Parameter types.
const (
	ParamHeartbeatInfo = 1
	ParamStateCookie   = 7
	ParamZeroChecksum  = 0x8001 // RFC 9653

	paramIPv4         = 5
	paramIPv6         = 6
	paramUnrecognised = 8
	paramPreservative = 9
	paramHostName     = 11
	paramAddressTypes = 12

	// The high bits of a type say what a receiver that does not know it does.
	paramSkip, paramReport = 0x8000, 0x4000
)

const (
	// minWindow is the least receive window that an end may offer (RFC 9260, 3.3.2).
	minWindow = 1500
	// MaxEcho is the most octets of a peer's packet that an answer repeats.
	MaxEcho = 512
)

// Offer is the fixed part of an INIT or INIT ACK.
type Offer struct {
	Tag, Window           uint32
	OutStreams, InStreams uint16
	TSN                   uint32
}

// Chunk builds an INIT or INIT ACK with its optional parameters.
func (o Offer) Chunk(t Type, params []byte) Chunk {
	value, _ := binary.Append(nil, binary.BigEndian, o) // cannot fail: fixed size
	return NewChunk(t, 0, append(value, params...))
}

// Opening is a received INIT or INIT ACK.
type Opening struct {
	Offer
	Cookie []byte
	// Refusal is the ABORT that the chunk has earned, or nil.
	Refusal Chunk

	unknown [][]byte // the parameters that ask to be reported
}

// Opening reads an INIT or INIT ACK. Its Tag is zero if it is cut short.
func (c Chunk) Opening() (o Opening) {
	if _, err := binary.Decode(c.Value(), binary.BigEndian, &o.Offer); err == nil {
		o.readParams(c.Value()[initSize:])
	}
	switch {
	case o.Tag == 0 || o.OutStreams == 0 || o.InStreams == 0 || o.Window < minWindow:
		o.Refusal = InvalidParameter.In(Abort, nil)
	case o.Refusal == nil && c.Type() == InitAck && o.Cookie == nil:
		o.Refusal = MissingParameter.In(Abort, []byte{0, 0, 0, 1, 0, ParamStateCookie})
	}
	return o
}

// readParams follows RFC 9260, 3.2.1. The cookie is wanted even after a
// parameter that stops the reading, since the handshake goes on regardless.
func (o *Opening) readParams(b []byte) {
	stopped, room := false, MaxEcho
	for param, rest := cut(b); param != nil; param, rest = cut(rest) {
		kind := binary.BigEndian.Uint16(param)
		if kind == ParamStateCookie {
			o.Cookie = param[tlvHeader:]
		} else if !stopped {
			switch kind {
			case paramIPv4, paramIPv6, paramUnrecognised, paramPreservative, paramAddressTypes:
			case paramHostName:
				o.Refusal = UnresolvableAddress.In(Abort, param[:min(len(param), MaxEcho)])
			default:
				if size := tlvHeader + len(param); kind&paramReport != 0 && size <= room {
					o.unknown, room = append(o.unknown, param), room-size
				}
				stopped = kind&paramSkip == 0
			}
		}
	}
}

// Ack builds the INIT ACK for an INIT, with the report of its unknown parameters.
func (o Opening) Ack(ours Offer, cookie []byte) Chunk {
	params := Param(ParamStateCookie, cookie)
	for _, param := range o.unknown {
		params = append(pad(params), Param(paramUnrecognised, param)...)
	}
	return ours.Chunk(InitAck, params)
}

// Echo builds the chunks that answer an INIT ACK: the COOKIE ECHO, and an ERROR
// if it had unknown parameters to report.
func (o Opening) Echo() []Chunk {
	chunks := []Chunk{NewChunk(CookieEcho, 0, o.Cookie)}
	var params []byte
	for _, param := range o.unknown {
		params = append(pad(params), param...)
	}
	if params != nil {
		chunks = append(chunks, UnknownParameters.In(Error, params))
	}
	return chunks
}

func pad(b []byte) []byte { return append(b, make([]byte, -len(b)&3)...) }
