package link

import (
	"fmt"
	"slices"
	"sync/atomic"

	"mapsim/stack/internal/diag"
	"mapsim/stack/m3ua"
)

// maxBlocks is how many unavailable destinations are remembered for one
// association. Traffic for any further one is sent, and the gateway refuses it.
const maxBlocks = 1024

// block is a destination that the peer has said it cannot reach.
type block struct {
	m3ua.Destination
	// audited blocks stay until a DAVA; the others lapse at the next audit.
	audited bool
	// missed is set once a message could not be sent for this block.
	missed  *atomic.Bool
	problem diag.Problem
}

func (a *association) blockOf(pc m3ua.PointCode) *block {
	blocks := *a.blocks.Load()
	for i := range blocks {
		if blocks[i].Covers(pc) {
			return &blocks[i]
		}
	}
	return nil
}

// networkManagement takes the SSNM messages (RFC 4666, 4.5). Gateways send them
// in either direction and in any state, so none is refused.
func (a *association) networkManagement(m *m3ua.Message) {
	role := a.link.role
	switch {
	case m.Type == m3ua.SCON:
	case m.Type == m3ua.DAUD && role != SGP, m.Type != m3ua.DAUD && role != ASP:
		a.notice("management_wrong_way", "the peer sent %v, which an %s should not be sent", m.Type, role)
	case !a.active.Load():
		a.notice("management_while_inactive", "the peer sent %v while the ASP was not active", m.Type)
	}
	switch m.Type {
	case m3ua.DAUD:
		a.answerAudit(m.Affected)
	case m3ua.DAVA, m3ua.DRST:
		a.unblock(m.Affected)
	case m3ua.SCON:
		a.notice("congestion", "the peer reports congestion level %d towards PC %d", m.Congestion.Value, m.Affected[0].PointCode)
	case m3ua.DUNA:
		a.block(m)
	case m3ua.DUPU:
		if m.User == m3ua.ServiceSCCP {
			a.block(m)
		}
	}
}

func (a *association) destinationNews(t m3ua.Type, affected ...m3ua.Destination) *m3ua.Message {
	l := a.labelFor(Path{PointCode: affected[0].PointCode})
	return &m3ua.Message{Type: t, Affected: affected, RoutingContexts: listOf(l.context), NetworkAppearance: l.appearance}
}

func (a *association) answerAudit(asked []m3ua.Destination) {
	ours := a.link.set.PointCode
	others := slices.DeleteFunc(slices.Clone(asked), func(d m3ua.Destination) bool { return d.Covers(ours) })
	if len(others) > 0 {
		a.control(a.destinationNews(m3ua.DUNA, others...))
	}
	if len(others) < len(asked) {
		a.control(a.destinationNews(m3ua.DAVA, m3ua.Destination{PointCode: ours}))
	}
}

func (a *association) block(m *m3ua.Message) {
	blocks := slices.Clone(*a.blocks.Load())
	before := len(blocks)
	for _, d := range m.Affected {
		if len(blocks) == maxBlocks {
			a.notice("too_many_destinations", "the peer reports more than %d unavailable destinations", maxBlocks)
			break
		}
		if !slices.ContainsFunc(blocks, func(b block) bool { return b.Destination == d }) {
			blocks = append(blocks, block{d, m.Type == m3ua.DUNA && a.link.role == ASP, new(atomic.Bool), unavailable(m, d)})
		}
	}
	a.blocks.Store(&blocks)
	if before == 0 {
		a.after(&a.audit, a.link.set.Audit, a.auditDue)
	}
	for _, b := range blocks[before:] {
		if a.matters(b) {
			a.link.Publish(diag.StageRoute, "unavailable", false, b.problem.Seen)
		}
	}
}

func (a *association) unblock(available []m3ua.Destination) {
	a.dropBlocks(func(b block) bool {
		return slices.ContainsFunc(available, func(d m3ua.Destination) bool {
			return d.Covers(b.PointCode) || b.Covers(d.PointCode)
		})
	})
}

func (a *association) dropBlocks(drop func(block) bool) {
	old := *a.blocks.Load()
	blocks := slices.DeleteFunc(slices.Clone(old), drop)
	a.blocks.Store(&blocks)
	for _, b := range old {
		if drop(b) && a.matters(b) {
			a.link.Publish(diag.StageRoute, "available", true, fmt.Sprintf("PC %d", b.PointCode))
		}
	}
}

func (a *association) auditDue() {
	a.dropBlocks(func(b block) bool { return !b.audited })
	a.sendAudit()
}

func (a *association) sendAudit() {
	var asked []m3ua.Destination
	for _, b := range *a.blocks.Load() {
		if b.audited {
			asked = append(asked, b.Destination)
		}
	}
	if len(asked) > 0 {
		a.control(a.destinationNews(m3ua.DAUD, asked...))
		a.audit.Reset(a.link.set.Audit)
	}
}

// matters reports whether b stands in the way of this point's traffic. An STP
// reports on many destinations that do not, such as a caller that has left.
func (a *association) matters(b block) bool {
	l := a.link
	return b.missed.Load() || slices.ContainsFunc(l.set.Destinations, b.Covers) ||
		l.config.RemotePointCode != 0 && b.Covers(l.config.RemotePointCode)
}
