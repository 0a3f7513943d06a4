package transport

import (
	"errors"
	"fmt"
	"io"
	"net"
	"time"
)

// The kinds of failure, for errors.Is. Remedy gives the advice for each.
var (
	ErrNoKernelSCTP  = errors.New("this kernel has no SCTP")
	ErrUnsupported   = errors.New("not supported by this transport")
	ErrAddressInUse  = errors.New("address already in use")
	ErrNotLocal      = errors.New("address does not belong to this host")
	ErrUnreachable   = errors.New("no route to the peer")
	ErrRefused       = errors.New("refused")
	ErrNoAnswer      = errors.New("no answer")
	ErrPeerDead      = errors.New("peer stopped answering")
	ErrPeerRestarted = errors.New("peer restarted")
	ErrPeerShutdown  = errors.New("peer shut the association down")
	ErrPeerAborted   = errors.New("peer aborted the association")
	ErrFraming       = errors.New("peer sent an unreadable message")
	ErrBadMessage    = errors.New("message cannot be sent")
	ErrClosed        = errors.New("closed at this end")
)

var (
	errOversize       = fmt.Errorf("%w: more than %d octets", ErrFraming, MaxMessage)
	errRawMultihoming = fmt.Errorf("several local addresses are %w: %w, and user-space SCTP has one path", ErrUnsupported, ErrNoKernelSCTP)
)

var remedies = []struct {
	kind   error
	advice string
}{
	{errRawMultihoming, "load the module (modprobe sctp), or give one local address"},
	{ErrNoKernelSCTP, "load the module (modprobe sctp), or on Linux grant CAP_NET_RAW for user-space SCTP, or use sctp+udp:// or tcp:// at both ends"},
	{ErrAddressInUse, "stop the other program that uses this port, or choose another port"},
	{ErrNotLocal, "use an address of one of this host's interfaces"},
	{ErrUnreachable, "check the peer's address, the local address and this host's routes"},
	{ErrRefused, "the host is there but nothing listens on that port: check the port and the transport, and that the peer is the server"},
	{ErrNoAnswer, "check the address, and that every firewall and NAT on the way passes this protocol; many drop SCTP, as Docker Desktop and WSL2 do"},
	{ErrPeerDead, "check the network path and that the peer still runs"},
	{ErrPeerShutdown, "if this comes straight after connecting, check that the peer expects our address and source port"},
	{ErrPeerAborted, "see the peer's log; if this comes straight after connecting, check that it expects our address and source port"},
	{ErrFraming, "check that the peer speaks M3UA on this port and transport"},
}

// Remedy says what to change after err, or "" if there is nothing to advise.
func Remedy(err error) string {
	for _, r := range remedies {
		if errors.Is(err, r.kind) {
			return r.advice
		}
	}
	return ""
}

func noAnswer(scheme Scheme, waited time.Duration) error {
	opening := "INIT"
	if scheme == TCP {
		opening = "SYN"
	}
	return fmt.Errorf("%w to %s in %v", ErrNoAnswer, opening, waited)
}

// classify turns a socket's error into one of the kinds, if one fits.
func classify(err error) error {
	switch {
	case errors.Is(err, net.ErrClosed):
		return ErrClosed
	case errors.Is(err, io.EOF):
		return ErrPeerShutdown
	}
	for errno, kind := range errnoKinds {
		if errors.Is(err, errno) {
			return kind
		}
	}
	return err
}
