//go:build !windows

package transport

import "syscall"

var errnoKinds = map[syscall.Errno]error{
	syscall.EADDRINUSE:    ErrAddressInUse,
	syscall.EADDRNOTAVAIL: ErrNotLocal,
	syscall.ENETUNREACH:   ErrUnreachable,
	syscall.EHOSTUNREACH:  ErrUnreachable,
	syscall.ECONNREFUSED:  ErrRefused,
	syscall.ETIMEDOUT:     ErrPeerDead,
	syscall.ECONNRESET:    ErrPeerAborted,
	syscall.ECONNABORTED:  ErrPeerAborted,
	syscall.EPIPE:         ErrPeerAborted,
}
