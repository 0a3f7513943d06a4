package link

import (
	"slices"

	"mapsim/stack/m3ua"
)

// A link with a traffic mode is one application server. On any other the peers
// may be unrelated nodes, so each association is a server of its own.
func (l *Link) isOneServer() bool { return l.config.Mode != 0 }

// tell sends a NTFY with the state of the peer's application server.
func (a *association) tell(status m3ua.Status) {
	a.told = status
	a.control(&m3ua.Message{Type: m3ua.NTFY, Status: status, RoutingContexts: listOf(*a.context.Load())})
}

// reportServer follows a change in the state of a's peer: each ASP of its
// application server is told if that changed the server's (RFC 4666, 4.3.4.5).
// It runs outside the association's lock.
func (a *association) reportServer() {
	members := []*association{a}
	if a.link.isOneServer() {
		members = a.link.associations()
	}
	for _, member := range members {
		member.step(member.tellChange)
	}
}

func (a *association) tellChange() {
	switch active := a.theirs == stateActive || a.link.isOneServer() && a.link.Active(); {
	case a.theirs == stateDown:
	case active && a.told != m3ua.ASActive:
		a.tell(m3ua.ASActive)
	case !active && a.told == m3ua.ASActive:
		a.tell(m3ua.ASPending)
		a.after(&a.recovery, a.link.set.Ack, a.endRecovery) // T(r) is as long as T(ack)
	}
}

func (a *association) endRecovery() {
	if a.told == m3ua.ASPending && a.theirs != stateDown {
		a.tell(m3ua.ASInactive)
	}
}

// override puts on standby the ASPs that were active before newest. It runs on
// newest's reader.
func (l *Link) override(newest *association) {
	active := l.actives()
	if l.config.Mode != m3ua.Override || !slices.Contains(active, newest) {
		return
	}
	for _, a := range active[:slices.Index(active, newest)] {
		a.step(func() {
			if a.theirs == stateActive {
				a.theirs = stateStandby
				a.control(&m3ua.Message{
					Type: m3ua.NTFY, Status: m3ua.AlternateASPActive, ASPIdentifier: newest.peerID, RoutingContexts: listOf(*a.context.Load()),
				})
			}
		})
	}
}

// notify takes the peer's NTFY.
func (a *association) notify(m *m3ua.Message) {
	a.notified = true
	if !includes(m.RoutingContexts, a.ownContext()) {
		return
	}
	switch m.Status {
	case m3ua.AlternateASPActive:
		if a.ours == stateActive {
			a.ours = stateStandby
		}
	case m3ua.ASPending, m3ua.ASInactive, m3ua.InsufficientASPResources:
		a.takeOver()
	}
}

// takeOver brings an ASP on standby back into service.
func (a *association) takeOver() {
	if a.ours == stateStandby && a.request == none {
		a.ask(m3ua.ASPAC)
	}
}

// failOver follows the loss of an association: our ASPs on standby take over.
func (l *Link) failOver() {
	for _, other := range l.set.links {
		if other != l && other.config.RemotePointCode == l.config.RemotePointCode && !l.Active() {
			for _, a := range other.associations() {
				a.step(a.takeOver)
			}
		}
	}
}
