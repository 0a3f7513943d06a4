package transport

import (
	"crypto/rand"
	"errors"
	"net/netip"
	"sync"
	"time"

	"mapsim/stack/internal/transport/packet"
)

// endpoint is user-space SCTP on one socket. pion/sctp transfers the data and
// shuts down. Being made for WebRTC, it leaves the rest to this shim: ports,
// tags, checksums, the handshake, heartbeats, restarts and stray packets.
type endpoint struct {
	socket  carrier
	backend Backend
	local   Addr
	port    uint16 // the SCTP port; zero answers on any
	options Options
	secret  [32]byte  // signs state cookies
	epoch   time.Time // cookies count their age from here

	mu       sync.Mutex
	listener *listener // nil on a client, and once it is closed
	byTag    map[uint32]*userConn
	byPeer   map[peerKey]*userConn
}

// peerKey is what identifies an association apart from its tags.
type peerKey struct {
	ip            netip.Addr
	local, remote uint16
}

func keyOf(from netip.AddrPort, inbound packet.Header) peerKey {
	return peerKey{ip: from.Addr(), local: inbound.Destination, remote: inbound.Source}
}

func newEndpoint(socket carrier, backend Backend, local Addr, port uint16, o Options) *endpoint {
	e := &endpoint{socket: socket, backend: backend, local: local, port: port, options: o, epoch: time.Now(),
		byTag: map[uint32]*userConn{}, byPeer: map[peerKey]*userConn{}}
	_, _ = rand.Read(e.secret[:]) // never fails
	return e
}

// serve reads the socket until it is closed.
func (e *endpoint) serve() {
	buffer := make([]byte, maxDatagram)
	for {
		n, from, err := e.socket.ReadFromUDPAddrPort(buffer)
		if err == nil {
			e.receive(buffer[:n], from)
		} else if errors.Is(e.socketFailed(err), ErrClosed) {
			return
		}
	}
}

// socketFailed ends a client's association when the peer's port has closed
// (RFC 6951, 5.5). Any other failure is a lost packet, for the timers to handle.
func (e *endpoint) socketFailed(err error) error {
	err = classify(err)
	if _, client := e.socket.(connectedUDP); client && portClosed(err) {
		var only *userConn
		e.mu.Lock()
		for _, only = range e.byTag {
			break
		}
		e.mu.Unlock()
		if only != nil {
			only.finish(errPortClosed)
		}
	}
	return err
}

// portClosed recognises ICMP port unreachable, which Windows reports as a reset.
func portClosed(kind error) bool {
	return errors.Is(kind, ErrRefused) || errors.Is(kind, ErrPeerAborted)
}

func (e *endpoint) receive(datagram []byte, from netip.AddrPort) {
	p, ok := packet.Parse(datagram)
	if !ok || e.backend == BackendRaw && p.Destination != e.port {
		return // a raw socket also sees what is meant for other programs
	}
	first := p.First()
	e.mu.Lock()
	tagged, known, l := e.byTag[p.Tag], e.byPeer[keyOf(from, p.Header)], e.listener
	e.mu.Unlock()
	if e.port != 0 && p.Destination != e.port {
		l = nil
	}
	switch {
	case first.Type() == packet.Init:
		e.answerInit(p, from, l != nil, known)
	case p.Tag == 0: // only an INIT has that tag (8.5.1)
	case p.Ending.Reflected():
		if known != nil && p.Tag == known.header.Tag {
			known.handle(p.Ending, from)
			known.flush()
		}
	case tagged != nil && p.Reply(tagged.header.Tag) == tagged.header:
		// Found by its tag, since a multihomed peer sends from any of its addresses.
		tagged.receive(p, from)
	case first.Type() == packet.CookieEcho && l != nil:
		e.acceptCookie(p, from, l, known)
	case known == nil:
		e.answerStray(p, from)
	}
}

// answerStray tells the sender of a packet that belongs to no association, so
// that it notices our restart at once (RFC 9260, 8.4).
func (e *endpoint) answerStray(p packet.Packet, from netip.AddrPort) {
	answer := packet.Abort
	for chunk := range p.Chunks() {
		switch {
		case p.Ending != nil, chunk.Type() == packet.CookieAck, chunk.Reports(packet.StaleCookie):
			return
		case chunk.Type() == packet.ShutdownAck:
			answer = packet.ShutdownComplete
		}
	}
	e.send(from, p.Reply(p.Tag), packet.NewChunk(answer, packet.Reflected, nil))
}

// send transmits one packet.
func (e *endpoint) send(to netip.AddrPort, h packet.Header, chunks ...packet.Chunk) {
	whole := h.Append(nil)
	for _, chunk := range chunks {
		whole = chunk.Append(whole)
	}
	e.transmit(to, whole)
}

func (e *endpoint) transmit(to netip.AddrPort, whole []byte) {
	if _, err := e.socket.WriteToUDPAddrPort(packet.Seal(whole), to); err != nil {
		_ = e.socketFailed(err)
	}
}

// add registers c unless its tag is taken.
func (e *endpoint) add(c *userConn) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.byTag[c.tag] != nil {
		return false
	}
	e.byTag[c.tag], e.byPeer[c.key] = c, c
	return true
}

func (e *endpoint) remove(c *userConn) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.byTag[c.tag] == c {
		delete(e.byTag, c.tag)
	}
	if e.byPeer[c.key] == c {
		delete(e.byPeer, c.key)
	}
	e.closeIfIdle()
}

func (e *endpoint) stopListening() {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.listener = nil
	e.closeIfIdle()
}

func (e *endpoint) closeIfIdle() {
	if e.listener == nil && len(e.byTag) == 0 {
		_ = e.socket.Close()
	}
}
