package hlr

import (
	"context"
	"sync"
	"sync/atomic"

	"mapsim/internal/subscriber"
)

const (
	// maxQueuedUpdates limits the subscribers whose change waits to be sent.
	maxQueuedUpdates = 2_000_000
	// maxRunningUpdates limits those being sent at once.
	maxRunningUpdates = 64
)

// updateQueue passes provisioning changes on to serving nodes. Changes of one
// subscriber go out in order, and merge while they wait.
type updateQueue struct {
	changes atomic.Uint64 // counts them, for a download to notice

	mu      sync.Mutex
	waiting map[string]*subscriber.Subscriber // by IMSI: what its nodes were last told
	order   []string                          // those waiting and not running
	running map[string]bool
	workers int
	closed  bool
}

func (h *HLR) changed(c subscriber.Change) {
	h.updates.changes.Add(1)
	h.enqueue(&c.Before)
}

// enqueue has the subscriber's nodes brought from the state told to the present.
func (h *HLR) enqueue(told *subscriber.Subscriber) {
	q := &h.updates
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.closed, q.waiting[told.IMSI] != nil:
		return
	case len(q.waiting) == maxQueuedUpdates:
		h.log.Error("too many changes wait for their VLRs; this one arrives with the next location update", "imsi", told.IMSI)
		return
	case q.waiting == nil:
		q.waiting, q.running = map[string]*subscriber.Subscriber{}, map[string]bool{}
	}
	if q.waiting[told.IMSI] = told; q.running[told.IMSI] {
		return // its worker queues it when it is done
	}
	if q.order = append(q.order, told.IMSI); q.workers < maxRunningUpdates {
		q.workers++
		h.endpoint.Go(func(ctx context.Context) {
			for told := q.next(""); told != nil; told = q.next(told.IMSI) {
				h.update(ctx, told)
			}
		})
	}
}

// next ends a worker's update of one IMSI and gives it another, or retires it.
func (q *updateQueue) next(done string) *subscriber.Subscriber {
	q.mu.Lock()
	defer q.mu.Unlock()
	if delete(q.running, done); done != "" && q.waiting[done] != nil {
		q.order = append(q.order, done)
	}
	if len(q.order) == 0 || q.closed {
		q.workers--
		return nil
	}
	imsi := q.order[0]
	told := q.waiting[imsi]
	delete(q.waiting, imsi)
	q.order, q.running[imsi] = q.order[1:], true
	return told
}

func (q *updateQueue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
}
