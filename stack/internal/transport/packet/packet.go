// Package packet reads and writes the outline of SCTP packets (RFC 9260,
// section 3): the common header, chunks, and the fixed part of INIT.
package packet

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
)

// Sizes in octets.
const (
	HeaderSize = 12
	tlvHeader  = 4
	initSize   = 16
	dataSize   = 12
)

// Type is a chunk type.
type Type uint8

// The chunk types of RFC 9260.
const (
	Data             Type = 0
	Init             Type = 1
	InitAck          Type = 2
	Sack             Type = 3
	Heartbeat        Type = 4
	HeartbeatAck     Type = 5
	Abort            Type = 6
	Shutdown         Type = 7
	ShutdownAck      Type = 8
	Error            Type = 9
	CookieEcho       Type = 10
	CookieAck        Type = 11
	ShutdownComplete Type = 14
)

// Skip reports whether a receiver that does not know t goes on to the next chunk.
func (t Type) Skip() bool { return t&0x80 != 0 }

// Report reports whether a receiver that does not know t tells the sender.
func (t Type) Report() bool { return t&0x40 != 0 }

// Reflected is the T flag of ABORT and SHUTDOWN COMPLETE: the verification tag
// is the sender's own.
const Reflected = 1

// Parameter types and error causes.
const (
	ParamHeartbeatInfo     = 1
	ParamStateCookie       = 7
	ParamZeroChecksum      = 0x8001 // RFC 9653
	CauseUnrecognisedChunk = 6
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Header is the common header, less the checksum.
type Header struct {
	Source, Destination uint16
	Tag                 uint32
}

// Append adds the header with a zero checksum.
func (h Header) Append(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint16(dst, h.Source)
	dst = binary.BigEndian.AppendUint16(dst, h.Destination)
	dst = binary.BigEndian.AppendUint32(dst, h.Tag)
	return append(dst, 0, 0, 0, 0)
}

// Reply is the header of an answer with the given tag.
func (h Header) Reply(tag uint32) Header {
	return Header{Source: h.Destination, Destination: h.Source, Tag: tag}
}

// Seal fills in the checksum of a whole packet, and returns the packet.
func Seal(b []byte) []byte {
	clear(b[8:HeaderSize])
	binary.LittleEndian.PutUint32(b[8:], crc32.Checksum(b, castagnoli))
	return b
}

// Packet is a packet with a good checksum and at least one chunk.
type Packet struct {
	Header
	body []byte
}

// Parse checks b, whose checksum it clears, and reports whether it is a packet.
func Parse(b []byte) (Packet, bool) {
	if len(b) < HeaderSize+tlvHeader {
		return Packet{}, false
	}
	sum := binary.LittleEndian.Uint32(b[8:])
	clear(b[8:HeaderSize])
	if sum != crc32.Checksum(b, castagnoli) {
		return Packet{}, false
	}
	for rest := b[HeaderSize:]; len(rest) > 0; {
		var item []byte
		if item, rest = cut(rest); item == nil {
			return Packet{}, false
		}
	}
	p := Trusted(b)
	return p, p.Source != 0 && p.Destination != 0
}

// Trusted views a packet that this process built, with no checks.
func Trusted(b []byte) Packet {
	h := Header{binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[2:]), binary.BigEndian.Uint32(b[4:])}
	return Packet{h, b[HeaderSize:]}
}

// cut takes one chunk or parameter off b, or returns nil if there is none.
func cut(b []byte) (item, rest []byte) {
	if len(b) < tlvHeader {
		return nil, nil
	}
	length := int(binary.BigEndian.Uint16(b[2:]))
	if length < tlvHeader || length > len(b) {
		return nil, nil
	}
	return b[:length], b[min(len(b), (length+3)&^3):]
}

// First returns the first chunk.
func (p Packet) First() Chunk {
	chunk, _ := cut(p.body)
	return chunk
}

// Chunks yields every chunk.
func (p Packet) Chunks() iter.Seq[Chunk] {
	return func(yield func(Chunk) bool) {
		for chunk, rest := cut(p.body); chunk != nil && yield(chunk); {
			chunk, rest = cut(rest)
		}
	}
}

// Chunk is a whole chunk without its padding.
type Chunk []byte

// NewChunk builds a chunk.
func NewChunk(t Type, flags uint8, value []byte) Chunk {
	return Param(uint16(t)<<8|uint16(flags), value)
}

// Param builds a parameter or an error cause, without padding.
func Param(kind uint16, value []byte) []byte {
	b := binary.BigEndian.AppendUint16(make([]byte, 0, tlvHeader+len(value)), kind)
	return append(binary.BigEndian.AppendUint16(b, uint16(tlvHeader+len(value))), value...)
}

// Type returns the chunk's type.
func (c Chunk) Type() Type { return Type(c[0]) }

// Value returns what follows the chunk's header.
func (c Chunk) Value() []byte { return c[tlvHeader:] }

// Reflected reports whether c is an ABORT or SHUTDOWN COMPLETE with the T flag.
func (c Chunk) Reflected() bool {
	return (c.Type() == Abort || c.Type() == ShutdownComplete) && c[1]&Reflected != 0
}

// Stream returns the stream of a DATA chunk, and false if it has no user data.
func (c Chunk) Stream() (uint16, bool) {
	if len(c.Value()) <= dataSize {
		return 0, false
	}
	return binary.BigEndian.Uint16(c.Value()[4:]), true
}

// Append adds the chunk and its padding.
func (c Chunk) Append(dst []byte) []byte {
	return append(append(dst, c...), make([]byte, -len(c)&3)...)
}

// Offer is the fixed part of an INIT or INIT ACK.
type Offer struct {
	Tag, Window           uint32
	OutStreams, InStreams uint16
	TSN                   uint32
}

// Chunk builds an INIT or INIT ACK with one optional parameter.
func (o Offer) Chunk(t Type, param []byte) Chunk {
	value, _ := binary.Append(nil, binary.BigEndian, o) // cannot fail: fixed size
	return NewChunk(t, 0, append(value, param...))
}

// minWindow is the least receive window that an end may offer (RFC 9260, 3.3.2).
const minWindow = 1500

// Offer reads an INIT or INIT ACK, and its state cookie if it has one. It
// reports whether the values are legal.
func (c Chunk) Offer() (o Offer, cookie []byte, ok bool) {
	if _, err := binary.Decode(c.Value(), binary.BigEndian, &o); err != nil {
		return o, nil, false
	}
	for param, rest := cut(c.Value()[initSize:]); param != nil; param, rest = cut(rest) {
		if binary.BigEndian.Uint16(param) == ParamStateCookie {
			cookie = param[tlvHeader:]
		}
	}
	return o, cookie, o.Tag != 0 && o.OutStreams != 0 && o.InStreams != 0 && o.Window >= minWindow
}
