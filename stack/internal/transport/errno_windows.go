package transport

import (
	"syscall"

	"golang.org/x/sys/windows"
)

var errnoKinds = map[syscall.Errno]error{
	windows.WSAEADDRINUSE:    ErrAddressInUse,
	windows.WSAEADDRNOTAVAIL: ErrNotLocal,
	windows.WSAENETUNREACH:   ErrUnreachable,
	windows.WSAEHOSTUNREACH:  ErrUnreachable,
	windows.WSAECONNREFUSED:  ErrRefused,
	windows.WSAETIMEDOUT:     ErrPeerDead,
	windows.WSAECONNRESET:    ErrPeerAborted,
	windows.WSAECONNABORTED:  ErrPeerAborted,
}
