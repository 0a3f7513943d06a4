//go:build interop && linux

package programs_test

import (
	"fmt"
	"testing"

	"mapsim/interop/rig"
)

// The mistakes that need no kernel and no STP are in internal/cli/testdata.
func TestStatusNamesMistakesAgainstAnSTP(t *testing.T) {
	l := newLab(t)
	g := l.Boot()
	at := g.IP(rig.Primary)
	const translation = "translations: [{point_code: 0-25-7}]\n"
	mistakes := []struct {
		name, file string
		words      []string
	}{
		{"routing context", asp("connect: 'sctp://%s', local: ':4000', routing_context: 9", at), []string{"wrong_routing_context", "rejected routing context 9"}},
		{"traffic mode", asp("connect: 'sctp://%s', local: ':4001', routing_context: 11, traffic_mode: loadshare", at), []string{"wrong_traffic_mode", "loadshare"}},
		{"registration", asp("connect: 'sctp://%s', local: ':4002', register: true", at), []string{"registration_refused", "permission denied"}},
		{"M3UA role", link("connect: 'sctp://%s', local: ':4003', role: sgp", at), []string{"no_asp_up", "make one the asp"}},
		{"destination", translation + asp("connect: 'sctp://%s', local: ':4004', routing_context: 14", at), []string{"destination_unavailable", "PC 207"}},
		{"source port", asp("connect: 'sctp://%s', local: ':4100'", at), []string{"association_lost", "source port"}},
		{"port", asp("connect: 'sctp://%s:2906'", at), []string{"connection_refused", "check the port"}},
		{"transport", asp("connect: 'sctp+udp://%s'", at), []string{"connection_refused", "the transport"}},
		{"both servers", asp("listen: 'sctp://%s:4101'", l.Host.IP(rig.Primary)), []string{"no_peer", "both ends are servers"}},
		{"firewall", asp("connect: 'sctp://%s'", g.IP(rig.Secondary)), []string{"no_answer", "no answer to INIT", "firewall"}},
	}
	var instance []string
	for i := range 5 {
		name := fmt.Sprint("asp", i)
		instance = append(instance, staticASP(g, name, l.Host, 4000+i, "server"), staticAS(10+i, fmt.Sprint("0.1.", i), "override", name))
	}
	l.startSTP(g, append(instance, listening(g, "pre-configured"))...)
	g.Cut(rig.Secondary)
	sims := map[string]*sim{}
	for _, m := range mistakes {
		sims[m.name] = l.vlr(l.Host, m.file)
	}
	for _, m := range mistakes {
		l.step(m.name)
		sims[m.name].awaitStatus(append(m.words, "FAILED", "change")...)
	}
	l.step("osmo-stp drops DATA for an unknown point code in silence, yet the request fails at once")
	sims["destination"].mustFail("attach "+alice.imsi, "no route to PC 207", "DUNA")
}
