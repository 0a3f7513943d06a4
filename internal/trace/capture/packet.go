package capture

import (
	"encoding/binary"
	"net/netip"
)

const (
	etherIPv4 = 0x0800
	etherIPv6 = 0x86dd

	protocolUDP  = 17
	protocolSCTP = 132
	portSCTP     = 9899 // SCTP in UDP, RFC 6951

	ipv4HeaderSize = 20
	ipv6HeaderSize = 40
	udpHeaderSize  = 8
)

const (
	skipNotSCTP   = "packets without SCTP"
	skipCutOff    = "packets that are cut off or malformed"
	skipFragments = "IP fragments"
)

func be16(b []byte) uint16 { return binary.BigEndian.Uint16(b) }
func be32(b []byte) uint32 { return binary.BigEndian.Uint32(b) }

// unwrap emits the signalling messages in data, which starts with layer.
func (r *Reader) unwrap(layer Layer, data []byte) {
	switch layer {
	case Ethernet, SLL, SLL2, Loopback, IP:
		if packet, ok := findIP(layer, data); ok {
			r.unwrapIP(packet)
		} else {
			r.skip(skipNotSCTP)
		}
	case SCTP:
		r.unwrapSCTP(netip.Addr{}, netip.Addr{}, data)
	case M2PA:
		r.unwrapM2PA(data)
	case M2UA:
		r.unwrapM2UA(data)
	case MTP2:
		r.unwrapMTP2(data)
	case "":
		r.skip("packets of an unsupported link type")
	default:
		r.emit(layer, data)
	}
}

// findIP passes a link header and any VLAN tags.
func findIP(layer Layer, b []byte) (packet []byte, ok bool) {
	var typeAt, size int
	switch layer {
	case IP:
		return b, len(b) >= ipv4HeaderSize
	case Loopback:
		return findIP(IP, b[min(4, len(b)):])
	case Ethernet:
		typeAt, size = 12, 14
	case SLL:
		typeAt, size = 14, 16
	case SLL2:
		typeAt, size = 0, 20
	}
	for ; len(b) >= size; typeAt, size = size+2, size+4 {
		switch be16(b[typeAt:]) {
		case etherIPv4, etherIPv6:
			return findIP(IP, b[size:])
		case 0x8100, 0x88a8, 0x9100: // VLAN tags
		default:
			return nil, false
		}
	}
	return nil, false
}

// datagram is an IP packet's payload.
type datagram struct {
	source, destination netip.Addr
	protocol            byte
	fragment            bool
	payload             []byte
}

// parse reads a packet of at least ipv4HeaderSize octets.
func (d *datagram) parse(b []byte) bool {
	if b[0]>>4 == 6 {
		return d.parseIPv6(b)
	}
	header, total := int(b[0]&0x0f)*4, int(be16(b[2:]))
	if total == 0 || total > len(b) { // left to the network card, or cut off by the capture
		total = len(b)
	}
	if b[0]>>4 != 4 || header < ipv4HeaderSize || header > total {
		return false
	}
	d.source, d.destination = netip.AddrFrom4([4]byte(b[12:])), netip.AddrFrom4([4]byte(b[16:]))
	d.protocol, d.fragment, d.payload = b[9], be16(b[6:])&0x3fff != 0, b[header:total]
	return true
}

func (d *datagram) parseIPv6(b []byte) bool {
	if len(b) < ipv6HeaderSize {
		return false
	}
	*d = datagram{
		source: netip.AddrFrom16([16]byte(b[8:])), destination: netip.AddrFrom16([16]byte(b[24:])),
		protocol: b[6], payload: b[ipv6HeaderSize:min(len(b), ipv6HeaderSize+int(be16(b[4:])))],
	}
	const hopByHop, routing, fragment, destination = 0, 43, 44, 60
	for d.protocol == hopByHop || d.protocol == routing || d.protocol == fragment || d.protocol == destination {
		if len(d.payload) < 8 || len(d.payload) < 8+8*int(d.payload[1]) {
			return false
		}
		d.fragment = d.fragment || d.protocol == fragment && be16(d.payload[2:])&^6 != 0
		d.protocol, d.payload = d.payload[0], d.payload[8+8*int(d.payload[1]):]
	}
	return true
}

func (r *Reader) unwrapIP(packet []byte) {
	var d datagram
	switch {
	case !d.parse(packet):
		r.skip(skipCutOff)
	case d.fragment:
		r.skip(skipFragments)
	case d.protocol == protocolSCTP:
		r.unwrapSCTP(d.source, d.destination, d.payload)
	case d.protocol == protocolUDP && carriesSCTP(d.payload):
		r.unwrapSCTP(d.source, d.destination, d.payload[udpHeaderSize:])
	default:
		r.skip(skipNotSCTP)
	}
}

// carriesSCTP knows SCTP in UDP by its port, or on other ports by its checksum.
func carriesSCTP(udp []byte) bool {
	return len(udp) >= udpHeaderSize && (be16(udp) == portSCTP || be16(udp[2:]) == portSCTP || isSCTP(udp[udpHeaderSize:]))
}
