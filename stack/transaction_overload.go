package stack

import (
	"errors"
	"fmt"

	"mapsim/stack/tcap"
)

// A point under overload gives up new dialogues, so that the open ones finish.
// These are the percentages of an association's send buffer at which it does.
const (
	// refuseAt keeps the upper half for the dialogues that are open.
	refuseAt = 50
	// ignoreAt stops even the refusals, which would otherwise fill that half.
	ignoreAt = 75
)

var (
	errNoUser  = errors.New("nothing serves transactions here")
	errBacklog = errors.New("dialogues arrive faster than they can be served (limits.backlog)")
	errCrowded = fmt.Errorf("%w for new dialogues: the peer reads too slowly (limits.send_buffer)", ErrCongested)
)

// fullness returns the percentage in use of the send buffer that t would use.
func (t *Transaction) fullness() int {
	return t.table.point.links.Fullness(t.remote.Path, t.sls())
}

// crowd is how many dialogues wait to start when a link is read in large batches,
// which happens only if messages have been piling up unread.
const crowd = 32

// backedUp reports whether a Begin finds more work waiting than Limits.Backlog.
//
// Most of a backlog cannot be counted, for it lies unread in the transport, where
// the messages of open dialogues wait behind new Begins. It shows as many open
// dialogues together with a lasting crowd. Either alone is harmless: a slow peer,
// or a closed loop.
func (ts *transactions) backedUp() bool {
	limit, waiting := int64(ts.point.config.Limits.Backlog), ts.backlog.Load()
	// Readers may lose each other's updates of the strain, which is only a gauge.
	strain := ts.strain.Load()
	if waiting < min(crowd, limit) {
		if strain > 0 {
			ts.strain.Store(strain - 2)
		}
		return false
	}
	if strain < 2*limit {
		ts.strain.Store(strain + 1)
	}
	return waiting >= limit || strain >= limit && int64(ts.point.Transactions()) >= limit
}

// admit enters a transaction that a peer opens, and gives it a goroutine.
func (ts *transactions) admit(t *Transaction) error {
	if ts.backedUp() {
		return errBacklog
	}
	if ts.serve.Load() == nil {
		return errNoUser
	}
	if err := ts.add(t); err != nil {
		return err
	}
	ts.backlog.Add(1)
	if !ts.workers.Go((*serveJob)(t)) {
		t.Close()
	}
	return nil
}

// shed refuses a Begin with the P-abort cause resourceLimitation.
func (ts *transactions) shed(t *Transaction, why error) {
	m := t.first
	if t.fullness() >= ignoreAt {
		ts.discard(m, "overload", "a Begin was dropped: "+why.Error())
		return
	}
	ts.discard(m, "overload", "a Begin was refused: "+why.Error())
	ts.abortPeer(m, t.local, tcap.ResourceLimitation)
}

type serveJob Transaction

func (job *serveJob) Run() {
	t := (*Transaction)(job)
	t.table.backlog.Add(-1)
	(*t.table.serve.Load())(t)
}
