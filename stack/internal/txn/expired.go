package txn

import "time"

// MaxExpired limits the timed-out transactions that are remembered. The oldest
// is forgotten first.
const MaxExpired = 4096

// Expiry is a transaction that we gave up on.
type Expiry struct {
	At time.Time
	// Late, if set, is told by how much the answer missed its timer.
	Late func(by time.Duration)
}

// Expired remembers recent timeouts, so that a late answer can be told from a
// stray one. It is not safe for concurrent use.
type Expired struct {
	byID  map[uint32]Expiry
	order []uint32
	next  int
}

// Add remembers that transaction id timed out.
func (e *Expired) Add(id uint32, expiry Expiry) {
	if e.byID == nil {
		e.byID = map[uint32]Expiry{}
	}
	if len(e.order) < MaxExpired {
		e.order = append(e.order, id)
	} else {
		delete(e.byID, e.order[e.next])
		e.order[e.next] = id
		e.next = (e.next + 1) % MaxExpired
	}
	e.byID[id] = expiry
}

// Take returns and forgets the timeout of transaction id.
func (e *Expired) Take(id uint32) (Expiry, bool) {
	expiry, ok := e.byID[id]
	delete(e.byID, id)
	return expiry, ok
}
