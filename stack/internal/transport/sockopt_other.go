//go:build !linux

package transport

import (
	"net"
	"syscall"
	"time"
)

// Outside Linux, TCP keeps the system's retransmission limit and TIME-WAIT rule.

func limitUnacknowledged(*net.TCPConn, time.Duration) {}

func reuseAddress(string, string, syscall.RawConn) error { return nil }
