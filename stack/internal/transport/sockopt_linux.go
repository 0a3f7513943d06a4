package transport

import (
	"net"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// limitUnacknowledged bounds how long written data may wait for the peer, a
// time during which keep-alives are not sent.
func limitUnacknowledged(socket *net.TCPConn, limit time.Duration) {
	if raw, err := socket.SyscallConn(); err == nil {
		_ = setOption(raw, unix.IPPROTO_TCP, unix.TCP_USER_TIMEOUT, int(limit.Milliseconds()))
	}
}

// reuseAddress lets a fixed source port be used again straight after a close.
func reuseAddress(_, _ string, raw syscall.RawConn) error {
	return setOption(raw, unix.SOL_SOCKET, unix.SO_REUSEADDR, 1)
}

func setOption(raw syscall.RawConn, level, name, value int) error {
	var failure error
	if err := raw.Control(func(fd uintptr) { failure = unix.SetsockoptInt(int(fd), level, name, value) }); err != nil {
		return err
	}
	return failure
}
