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
	errBacklog = errors.New("dialogues arrive faster than they can be started (limits.backlog)")
	errCrowded = fmt.Errorf("%w for new dialogues: the peer reads too slowly (limits.send_buffer)", ErrCongested)
)

// fullness returns the percentage in use of the send buffer that t would use.
func (t *Transaction) fullness() int {
	return t.table.point.links.Fullness(t.remote.Path, t.sls())
}

// admit enters a transaction that a peer opens, and gives it a goroutine.
func (ts *transactions) admit(t *Transaction) error {
	if ts.backlog.Load() >= int64(ts.point.config.Limits.Backlog) {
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
