package testenv

import (
	"runtime"
	"testing"
)

// Within fails the test if the process allocates more than that many octets
// while work runs. It counts every goroutine, so the test must not be parallel.
func Within(tb testing.TB, octets uint64, work func()) {
	tb.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > octets {
		tb.Errorf("%d octets were allocated, and the cap is %d", used, octets)
	}
}
