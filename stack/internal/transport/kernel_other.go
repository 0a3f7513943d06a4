//go:build !linux

package transport

import (
	"context"
	"fmt"
	"runtime"
)

// KernelSCTP reports whether the kernel has SCTP: nil if so, else an error that
// wraps ErrNoKernelSCTP.
func KernelSCTP() error {
	return fmt.Errorf("%w that mapsim can use on %s", ErrNoKernelSCTP, runtime.GOOS)
}

func dialSCTP(context.Context, Addr, Options) (Conn, error) { return nil, KernelSCTP() }

func listenSCTP(URL, Addr, Options) (Listener, error) { return nil, KernelSCTP() }
