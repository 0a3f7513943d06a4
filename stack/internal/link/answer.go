package link

import (
	"cmp"
	"slices"

	"mapsim/stack/internal/diag"
	"mapsim/stack/m3ua"
)

// answer takes the peer's ASP requests (RFC 4666, 4.3.4).
func (a *association) answer(m *m3ua.Message) {
	l := a.link
	switch {
	case !l.role.answers() && l.config.Role != Auto:
		a.refuse(&m3ua.Message{ErrorCode: m3ua.UnexpectedMessage}, bothAsk(l.role, "peer sent "+m.Type.String()))
	case m.Type == m3ua.ASPUP:
		a.peerUp(m)
	case m.Type == m3ua.ASPDN:
		a.control(&m3ua.Message{Type: m3ua.ASPDNAck})
		a.theirs = stateDown
	case a.theirs == stateDown:
		a.refuse(&m3ua.Message{ErrorCode: m3ua.UnexpectedMessage, RoutingContexts: m.RoutingContexts}, diag.Problem{
			Reason: "asp_not_up", Seen: "peer sent " + m.Type.String(), Expected: "ASPUP first",
			Change: "restart the peer's ASP",
		})
	case !a.concernsUs(m.RoutingContexts):
		a.refuse(&m3ua.Message{ErrorCode: m3ua.InvalidRoutingContext, RoutingContexts: m.RoutingContexts},
			wrongContext(m.Type, m.RoutingContexts[0], a.peerContext().Value))
	case m.Type == m3ua.ASPAC:
		a.peerActive(m)
	default:
		a.control(&m3ua.Message{Type: m3ua.ASPIAAck, RoutingContexts: m.RoutingContexts})
		a.theirs = stateInactive
	}
}

func (a *association) peerUp(m *m3ua.Message) {
	l := a.link
	if !l.role.answers() {
		a.notice("peer_sends_asp_up", "the peer sends its own ASP Up, as in an IPSP double exchange")
	}
	a.introduced(m.Info)
	a.control(&m3ua.Message{Type: m3ua.ASPUPAck, Info: l.set.introduction()})
	switch a.theirs {
	case stateActive:
		a.control(&m3ua.Message{Type: m3ua.ERR, ErrorCode: m3ua.UnexpectedMessage})
	case stateDown:
		status := m3ua.ASInactive
		if l.config.Mode != 0 && l.Active() {
			status = m3ua.ASActive
		}
		a.tell(status)
	}
	a.theirs = stateInactive
}

// peerContext is the routing context that is configured for the peer's ASP.
func (a *association) peerContext() m3ua.Optional {
	if a.link.role.asks() {
		return a.link.config.RemoteRoutingContext
	}
	return a.link.config.RoutingContext
}

// concernsUs reports whether an ASP Active or ASP Inactive is about the link's
// application server.
func (a *association) concernsUs(contexts []uint32) bool {
	want := a.peerContext()
	return !want.Set || len(contexts) == 0 || slices.Contains(contexts, want.Value)
}

func (a *association) peerActive(m *m3ua.Message) {
	c := &a.link.config
	want, contexts := a.peerContext(), m.RoutingContexts
	if want.Set && len(contexts) > 0 {
		contexts = listOf(want)
	}
	if mode := m.TrafficMode; mode > m3ua.Loadshare || mode != 0 && c.Mode != 0 && mode != c.Mode {
		a.refuse(&m3ua.Message{ErrorCode: m3ua.UnsupportedTrafficMode, RoutingContexts: contexts}, wrongMode(mode, c.Mode))
		return
	}
	a.useContext(cmp.Or(want, first(contexts), a.ownContext()))
	a.overrides.Store(cmp.Or(c.Mode, m.TrafficMode) == m3ua.Override && c.Listen)
	a.control(&m3ua.Message{Type: m3ua.ASPACAck, TrafficMode: m.TrafficMode, RoutingContexts: contexts})
	if a.theirs != stateActive {
		a.tell(m3ua.ASActive)
	}
	a.theirs = stateActive
}

// tell sends a NTFY about the peer's application server.
func (a *association) tell(status m3ua.Status) {
	a.control(&m3ua.Message{Type: m3ua.NTFY, Status: status, RoutingContexts: listOf(*a.context.Load())})
}

// refuse answers with an ERR, and records why.
func (a *association) refuse(answer *m3ua.Message, p diag.Problem) {
	p.Layer = diag.StageASP
	a.fault(p)
	answer.Type = m3ua.ERR
	a.control(answer)
}

// override puts on standby the ASPs that were active before newest. Only a link
// configured for override is one application server; on any other the peers may
// be unrelated nodes.
func (l *Link) override(newest *association) {
	active := l.actives()
	if l.config.Mode != m3ua.Override || !slices.Contains(active, newest) {
		return
	}
	for _, a := range active[:slices.Index(active, newest)] {
		a.step(func() {
			if a.theirs == stateActive {
				a.theirs = stateStandby
				a.tell(m3ua.AlternateASPActive)
			}
		})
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

// invite tells the peers on standby that their application server has no
// active ASP left.
func (l *Link) invite() {
	for _, a := range l.associations() {
		a.step(func() {
			if l.config.Mode != 0 && !l.Active() && (a.theirs == stateStandby || a.theirs == stateInactive) {
				a.tell(m3ua.ASPending)
			}
		})
	}
}
