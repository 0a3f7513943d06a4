//go:build !linux

package transport

import (
	"io"
	"net"
)

func newStream(socket *net.TCPConn) io.ReadWriter { return socket }
