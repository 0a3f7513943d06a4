package txn

import (
	"context"
	"sync"
	"time"
)

// Bell wakes the one goroutine that waits on a transaction. It may ring for no
// reason, so the waiter checks its own condition afterwards; that is what lets
// a bell and its timer pass from one transaction to the next.
type Bell struct {
	rung  chan struct{}
	timer *time.Timer

	mu  sync.Mutex
	due time.Time // when the timer fires; zero if it is not set
}

// NewBell returns a silent bell.
func NewBell() *Bell { return &Bell{rung: make(chan struct{}, 1)} }

// Ring ends the current or the next Wait.
func (b *Bell) Ring() {
	select {
	case b.rung <- struct{}{}:
	default:
	}
}

// Wait blocks until the bell rings or ctx ends, and no longer than the
// deadline, if there is one.
func (b *Bell) Wait(ctx context.Context, deadline time.Time) {
	if !deadline.IsZero() {
		b.ringBy(deadline)
	}
	done := ctx.Done()
	if done == nil {
		<-b.rung
		return
	}
	select {
	case <-b.rung:
	case <-done:
	}
}

// ringBy leaves a timer that is due sooner as it is. Deadlines mostly rise, so
// the timer is set about once per timeout instead of once per message.
func (b *Bell) ringBy(deadline time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.due.IsZero() && !b.due.After(deadline) {
		return
	}
	b.due = deadline
	if b.timer == nil {
		b.timer = time.AfterFunc(time.Until(deadline), b.fire)
		return
	}
	b.timer.Reset(time.Until(deadline))
}

func (b *Bell) fire() {
	b.mu.Lock()
	b.due = time.Time{}
	b.mu.Unlock()
	b.Ring()
}

// Stop cancels the timer of a bell that will not be used again.
func (b *Bell) Stop() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.timer != nil {
		b.timer.Stop()
	}
	b.due = time.Time{}
}
