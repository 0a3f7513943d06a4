package transport

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"time"
)

const (
	m3uaHeader  = 8 // version, reserved, class, type and a 32-bit length
	m3uaVersion = 1
)

// tcpConn finds message boundaries from the length in the M3UA header.
type tcpConn struct {
	socket *net.TCPConn
	stream io.ReadWriter // the socket's data
	info   Info

	reading sync.Mutex
	in      *bufio.Reader

	writing sync.Mutex
	out     []byte

	closed chan struct{}
	once   sync.Once
}

func newTCPConn(socket *net.TCPConn, o Options) *tcpConn {
	// Keep-alives are best effort: some systems cannot set all their timers.
	_ = socket.SetKeepAliveConfig(net.KeepAliveConfig{Enable: true, Idle: o.Heartbeat, Interval: o.RTOMax, Count: o.MaxRetransmits + 1})
	limitUnacknowledged(socket, o.deadAfter())
	stream := newStream(socket)
	return &tcpConn{
		socket: socket,
		stream: stream,
		in:     bufio.NewReaderSize(stream, MaxMessage),
		closed: make(chan struct{}),
		info: Info{
			Backend: BackendTCP, InStreams: 1, OutStreams: 1,
			Local:  addrOf(socket.LocalAddr().(*net.TCPAddr).AddrPort()),
			Remote: addrOf(socket.RemoteAddr().(*net.TCPAddr).AddrPort()),
		},
	}
}

func dialTCP(ctx context.Context, remote Addr, o Options) (Conn, error) {
	dialer := net.Dialer{LocalAddr: net.TCPAddrFromAddrPort(o.localAddr())}
	if o.LocalPort != 0 {
		dialer.Control = reuseAddress
	}
	socket, err := dialer.DialContext(ctx, "tcp", remote.String())
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
		return nil, context.DeadlineExceeded
	} else if err != nil {
		return nil, classify(err)
	}
	return newTCPConn(socket.(*net.TCPConn), o), nil
}

func (c *tcpConn) Info() Info { return c.info }

func (c *tcpConn) Read() (Message, error) {
	c.reading.Lock()
	defer c.reading.Unlock()
	header, err := c.in.Peek(m3uaHeader)
	if err != nil {
		return Message{}, c.failure(err)
	}
	length := binary.BigEndian.Uint32(header[4:])
	if length < m3uaHeader || length > MaxMessage {
		return Message{}, framingError(header, length)
	}
	data, err := c.in.Peek(int(length))
	if err != nil {
		return Message{}, c.failure(err)
	}
	_, _ = c.in.Discard(len(data)) // cannot fail: the octets are buffered
	return Message{Data: data[:length:length]}, nil
}

func framingError(header []byte, length uint32) error {
	if header[0] != m3uaVersion {
		return fmt.Errorf("%w: %q is not an M3UA header", ErrFraming, header)
	}
	return fmt.Errorf("%w: length %d, and the range is %d to %d", ErrFraming, length, m3uaHeader, MaxMessage)
}

func (c *tcpConn) failure(err error) error {
	if isClosed(c.closed) {
		return ErrClosed
	}
	return classify(err)
}

func (c *tcpConn) Write(batch []Message) error {
	if err := checkBatch(batch, 1); err != nil {
		return err
	}
	c.writing.Lock()
	defer c.writing.Unlock()
	for i, m := range batch {
		c.out = append(c.out, m.Data...)
		if i == len(batch)-1 || len(c.out) >= MaxMessage {
			_, err := c.stream.Write(c.out)
			c.out = c.out[:0]
			if err != nil {
				return c.failure(err)
			}
		}
	}
	return nil
}

// Close reads on until the peer closes too: closing with unread input would
// reset the connection and could lose what was written.
func (c *tcpConn) Close() {
	c.once.Do(func() { close(c.closed) })
	giveUp := time.AfterFunc(CloseTimeout, c.Abort)
	defer giveUp.Stop()
	_ = c.socket.CloseWrite()
	c.reading.Lock()
	defer c.reading.Unlock()
	_, _ = io.Copy(io.Discard, c.socket)
	_ = c.socket.Close()
}

func (c *tcpConn) Abort() {
	c.once.Do(func() { close(c.closed) })
	_ = c.socket.SetLinger(0)
	_ = c.socket.Close()
}

func listenTCP(u URL, local Addr, o Options) (Listener, error) {
	at := netip.AddrPortFrom(local.IPs[0], local.Port)
	socket, err := net.ListenTCP(family("tcp", at.Addr()), net.TCPAddrFromAddrPort(at))
	if err != nil {
		return nil, classify(err)
	}
	l := newListener(u, BackendTCP, addrOf(socket.Addr().(*net.TCPAddr).AddrPort()), func() { _ = socket.Close() })
	go l.acceptFrom(func() (Conn, error) {
		conn, err := socket.AcceptTCP()
		if err != nil {
			return nil, err
		}
		return newTCPConn(conn, o), nil
	})
	return l, nil
}

// family names the network for ip, so that 0.0.0.0 does not also mean IPv6.
func family(network string, ip netip.Addr) string {
	if ip.Is4() {
		return network + "4"
	}
	return network + "6"
}
