package capture

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"time"
)

const (
	// maxRecord limits a packet or block in a capture. Wireshark's own limit on a
	// packet is a quarter of it.
	maxRecord = 1 << 20
	// maxInterfaces limits the interfaces in a section of a pcapng file.
	maxInterfaces = 4096
)

const (
	magicMicroseconds = 0xa1b2c3d4
	magicNanoseconds  = 0xa1b23c4d
	magicByteOrder    = 0x1a2b3c4d
	fileHeaderSize    = 24
	recordHeaderSize  = 16

	blockSection   = 0x0a0d0d0a
	blockInterface = 1
	blockOldPacket = 2
	blockSimple    = 3
	blockPacket    = 6

	optionResolution = 9
	linkRawIP        = 101
)

// linkLayers maps tcpdump.org's link types to layers.
var linkLayers = map[uint16]Layer{
	0: Loopback, 108: Loopback, 1: Ethernet, 12: IP, 14: IP, linkRawIP: IP, 228: IP, 229: IP,
	113: SLL, 276: SLL2, 140: MTP2, 141: MTP3, 142: SCCP, 248: SCTP,
}

// records reads the pieces of a file. Each is valid until the next is read.
type records struct {
	in      *bufio.Reader
	buf     []byte
	packets int
}

func (f *records) atEnd() bool {
	_, err := f.in.Peek(1)
	return errors.Is(err, io.EOF)
}

func (f *records) next(size uint32) ([]byte, error) {
	if size > maxRecord {
		return nil, f.damaged(fmt.Sprintf("a record of %d octets is above the limit of %d", size, maxRecord))
	}
	if int(size) <= f.in.Buffered() {
		piece, _ := f.in.Peek(int(size))
		_, err := f.in.Discard(len(piece))
		return piece[:size:size], err
	}
	f.buf = slices.Grow(f.buf[:0], int(size))[:size]
	_, err := io.ReadFull(f.in, f.buf)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, f.damaged("the file ends inside a record")
	}
	return f.buf, err
}

func (f *records) damaged(cause string) error {
	return fmt.Errorf("the capture is damaged after %d packets: %s", f.packets, cause)
}

func (r *Reader) packet(f *records, layer Layer, at time.Time, data []byte) {
	f.packets++
	r.frame = Frame{Number: f.packets, Time: at, Outer: layer}
	r.unwrap(layer, data)
}

func (r *Reader) readPcap(in *bufio.Reader, order binary.ByteOrder, unit time.Duration) error {
	f := records{in: in}
	header, err := f.next(fileHeaderSize)
	if err != nil {
		return err
	}
	layer := linkLayers[uint16(order.Uint32(header[20:]))]
	for r.err == nil && !f.atEnd() {
		if header, err = f.next(recordHeaderSize); err != nil {
			return err
		}
		at := time.Unix(int64(order.Uint32(header)), int64(order.Uint32(header[4:]))*int64(unit))
		data, err := f.next(order.Uint32(header[8:]))
		if err != nil {
			return err
		}
		r.packet(&f, layer, at, data)
	}
	return r.err
}

// section is the state of one section of a pcapng file.
type section struct {
	records
	order      binary.ByteOrder
	interfaces []captureInterface
}

type captureInterface struct {
	layer     Layer
	perSecond uint64 // ticks
}

func (r *Reader) readPcapNG(in *bufio.Reader) error {
	s := section{records: records{in: in}, order: binary.LittleEndian}
	for r.err == nil && !s.atEnd() {
		kind, body, err := s.block()
		switch {
		case err != nil:
		case kind == blockInterface:
			err = s.addInterface(body)
		case kind == blockPacket, kind == blockOldPacket, kind == blockSimple:
			err = r.packetBlock(&s, kind, body)
		}
		if err != nil {
			return err
		}
	}
	return r.err
}

// block reads a block, and returns what stands between its two lengths.
func (s *section) block() (kind uint32, body []byte, err error) {
	if head, _ := s.in.Peek(12); len(head) == 12 && s.order.Uint32(head) == blockSection {
		s.order, s.interfaces = binary.LittleEndian, nil
		if binary.BigEndian.Uint32(head[8:]) == magicByteOrder {
			s.order = binary.BigEndian
		}
	}
	head, err := s.next(8)
	if err != nil {
		return 0, nil, err
	}
	kind, size := s.order.Uint32(head), s.order.Uint32(head[4:])
	if size < 12 || size%4 != 0 {
		return 0, nil, s.damaged(fmt.Sprintf("a block cannot have %d octets", size))
	}
	if body, err = s.next(size - 8); err != nil {
		return 0, nil, err
	}
	return kind, body[:len(body)-4], nil
}

func (s *section) addInterface(body []byte) error {
	if len(body) < 8 || len(s.interfaces) == maxInterfaces {
		return s.damaged(fmt.Sprintf("an interface is cut off, or there are more than %d", maxInterfaces))
	}
	added := captureInterface{layer: linkLayers[s.order.Uint16(body)], perSecond: 1e6}
	for options := body[8:]; len(options) >= 8; {
		if s.order.Uint16(options) == optionResolution {
			added.perSecond = ticksPerSecond(options[4])
		}
		options = options[min(len(options), 4+padded(int(s.order.Uint16(options[2:])))):]
	}
	s.interfaces = append(s.interfaces, added)
	return nil
}

// ticksPerSecond reads if_tsresol: a power of ten, or of two if the top bit is set.
func ticksPerSecond(resolution byte) uint64 {
	if resolution >= 0x80 {
		return 1 << min(resolution&0x7f, 63)
	}
	ticks := uint64(1)
	for range min(resolution, 19) {
		ticks *= 10
	}
	return ticks
}

func (r *Reader) packetBlock(s *section, kind uint32, body []byte) error {
	if kind == blockSimple && len(body) >= 4 && len(s.interfaces) > 0 {
		r.packet(&s.records, s.interfaces[0].layer, time.Time{}, body[4:][:min(uint32(len(body)-4), s.order.Uint32(body))])
		return nil
	}
	if len(body) < 20 || s.order.Uint32(body[12:]) > uint32(len(body)-20) {
		return s.damaged("a packet is longer than its block")
	}
	index := s.order.Uint32(body)
	if kind == blockOldPacket {
		index = uint32(s.order.Uint16(body))
	}
	if index >= uint32(len(s.interfaces)) {
		return s.damaged(fmt.Sprintf("a packet names interface %d, which is not described", index))
	}
	source := s.interfaces[index]
	ticks := uint64(s.order.Uint32(body[4:]))<<32 | uint64(s.order.Uint32(body[8:]))
	high, low := bits.Mul64(ticks%source.perSecond, uint64(time.Second))
	nanoseconds, _ := bits.Div64(high, low, source.perSecond)
	at := time.Unix(int64(ticks/source.perSecond), int64(nanoseconds))
	r.packet(&s.records, source.layer, at, body[20:][:s.order.Uint32(body[12:])])
	return nil
}

func padded(n int) int { return (n + 3) &^ 3 }
