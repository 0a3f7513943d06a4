package stack

import (
	"errors"
	"fmt"

	"mapsim/stack/internal/diag"
	"mapsim/stack/sccp"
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

// objection returns why no Begin can be taken now, or nil.
func (ts *transactions) objection() error {
	switch {
	case ts.backedUp():
		return errBacklog
	case ts.serve.Load() == nil:
		return errNoUser
	}
	return nil
}

// admit enters a transaction that a peer opens, and gives it a goroutine.
func (ts *transactions) admit(t *Transaction) error {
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
func (ts *transactions) shed(m *Received, local sccp.Address, why error) {
	dropped := ts.point.links.Fullness(m.from.Path, uint8(m.OTID.Uint32())) >= ignoreAt
	ts.point.journal.Discard(m.from.Path.Link, diag.TCAP, "overload", ts.describe(shedding{m.from, why, dropped}))
	if !dropped {
		ts.abortPeer(m, local, tcap.ResourceLimitation)
	}
}

// shedding is what became of a Begin, and why.
type shedding struct {
	from    Remote
	why     error
	dropped bool
}

type describedShedding struct {
	shedding
	words string
}

// describe keeps its last words, which under overload are wanted again at once.
func (ts *transactions) describe(s shedding) string {
	last := ts.lastShed.Load()
	if last == nil || last.shedding != s {
		fate := "refused"
		if s.dropped {
			fate = "dropped"
		}
		last = &describedShedding{s, fmt.Sprintf("from %s: a Begin was %s: %v", s.from, fate, s.why)}
		ts.lastShed.Store(last)
	}
	return last.words
}

type serveJob Transaction

func (job *serveJob) Run() {
	t := (*Transaction)(job)
	t.table.backlog.Add(-1)
	(*t.table.serve.Load())(t)
}
