package workers

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestBlockedJobsHoldUpNoOtherAndIdleWorkersAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var pool Pool
		var started atomic.Int32
		release := make(chan struct{})
		const jobs = maxIdle + 10
		for range jobs {
			pool.Go(Func(func() { started.Add(1); <-release }))
		}
		synctest.Wait()
		if started.Load() != jobs {
			t.Fatalf("%d of %d jobs started", started.Load(), jobs)
		}
		close(release)
		synctest.Wait()
		if len(pool.idle) != maxIdle {
			t.Fatalf("%d idle workers, want %d", len(pool.idle), maxIdle)
		}
		pool.Close()
		if pool.Go(Func(func() {})) {
			t.Fatal("a closed pool took a job")
		}
	})
}
