package m3ua

import (
	"encoding/binary"
	"fmt"
)

// The parameter tags of RFC 4666 3.2.
const (
	tagInfo                 = 0x0004
	tagRoutingContext       = 0x0006
	tagDiagnostic           = 0x0007
	tagHeartbeat            = 0x0009
	tagTrafficMode          = 0x000b
	tagErrorCode            = 0x000c
	tagStatus               = 0x000d
	tagASPID                = 0x0011
	tagAffected             = 0x0012
	tagCorrelationID        = 0x0013
	tagNetworkAppearance    = 0x0200
	tagUserCause            = 0x0204
	tagCongestion           = 0x0205
	tagConcerned            = 0x0206
	tagRoutingKey           = 0x0207
	tagRegistration         = 0x0208
	tagDeregistration       = 0x0209
	tagLocalKeyID           = 0x020a
	tagDPC                  = 0x020b
	tagServiceIndicators    = 0x020c
	tagOPCList              = 0x020e
	tagProtocolData         = 0x0210
	tagRegistrationStatus   = 0x0212
	tagDeregistrationStatus = 0x0213
)

var tagNames = map[uint16]string{
	tagRoutingContext: "routing context", tagTrafficMode: "traffic mode", tagErrorCode: "error code",
	tagStatus: "status", tagASPID: "ASP identifier", tagAffected: "affected point code",
	tagCorrelationID: "correlation ID", tagNetworkAppearance: "network appearance", tagUserCause: "user and cause",
	tagCongestion: "congestion indication", tagConcerned: "concerned destination", tagRoutingKey: "routing key",
	tagRegistration: "registration result", tagDeregistration: "deregistration result",
	tagLocalKeyID: "local routing key identifier", tagDPC: "destination point code",
	tagOPCList: "originating point code list", tagProtocolData: "protocol data",
	tagRegistrationStatus: "registration status", tagDeregistrationStatus: "deregistration status",
}

func tagName(tag uint16) string {
	if text, ok := tagNames[tag]; ok {
		return text
	}
	return fmt.Sprintf("parameter %04x", tag)
}

const parameterHeaderSize = 4

// parameters reads a run of parameters. b starts at the start of the message.
type parameters struct {
	b        []byte
	at, next int
}

func (p *parameters) more() bool { return p.next < len(p.b) }

// read returns the next parameter. The last one's padding may be missing.
func (p *parameters) read() (tag uint16, value []byte, err error) {
	p.at = p.next
	rest := p.b[p.at:]
	if len(rest) < parameterHeaderSize {
		return 0, nil, faultf(ParameterFieldError, p.at, "%d octets are too few for a parameter", len(rest))
	}
	tag, length := binary.BigEndian.Uint16(rest), int(binary.BigEndian.Uint16(rest[2:]))
	if length < parameterHeaderSize || length > len(rest) {
		return 0, nil, faultf(ParameterFieldError, p.at, "the %s has length %d, expected 4 to %d", tagName(tag), length, len(rest))
	}
	p.next += (length + 3) &^ 3
	return tag, rest[parameterHeaderSize:length], nil
}

// inside returns the parameters within the value that was just read.
func (p *parameters) inside(value []byte) parameters {
	from := p.at + parameterHeaderSize
	return parameters{b: p.b[:from+len(value)], at: p.at, next: from}
}

func (p *parameters) badSize(tag uint16, value []byte) error {
	return faultf(ParameterFieldError, p.at, "the %s cannot have %d octets", tagName(tag), len(value))
}

func word(b []byte) uint32 { return binary.BigEndian.Uint32(b) }

func isWords(b []byte) bool { return len(b) > 0 && len(b)%4 == 0 }

func parseDestination(n uint32) Destination {
	return Destination{Mask: uint8(n >> 24), PointCode: PointCode(n) & MaxANSIPointCode}
}

func parseDestinations(list []Destination, value []byte) []Destination {
	for ; len(value) > 0; value = value[4:] {
		list = append(list, parseDestination(word(value)))
	}
	return list
}

// open begins a parameter, and returns the position that finish needs.
func open(dst []byte, tag uint16) ([]byte, int) {
	return append(dst, byte(tag>>8), byte(tag), 0, 0), len(dst)
}

// finish fills in the length and pads the parameter.
func finish(dst []byte, start int) []byte {
	length := len(dst) - start
	binary.BigEndian.PutUint16(dst[start+2:], uint16(length))
	return append(dst, 0, 0, 0)[:len(dst)+(-length&3)]
}

func appendOctets(dst []byte, tag uint16, value []byte) []byte {
	dst, start := open(dst, tag)
	return finish(append(dst, value...), start)
}

func appendWord(dst []byte, tag uint16, n uint32) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(tag)<<48|8<<32|uint64(n))
}

func appendOptional(dst []byte, tag uint16, o Optional) []byte {
	if !o.Set {
		return dst
	}
	return appendWord(dst, tag, o.Value)
}

func appendContexts(dst []byte, contexts []uint32) []byte {
	if len(contexts) == 0 {
		return dst
	}
	dst, start := open(dst, tagRoutingContext)
	for _, context := range contexts {
		dst = binary.BigEndian.AppendUint32(dst, context)
	}
	return finish(dst, start)
}

func appendDestinations(dst []byte, tag uint16, list []Destination) []byte {
	if len(list) == 0 {
		return dst
	}
	dst, start := open(dst, tag)
	for _, d := range list {
		dst = binary.BigEndian.AppendUint32(dst, uint32(d.Mask)<<24|uint32(d.PointCode&MaxANSIPointCode))
	}
	return finish(dst, start)
}
