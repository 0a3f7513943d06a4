//go:build interop && linux

package programs_test

import (
	"testing"

	"mapsim/interop/rig"
)

func bothAddresses(g *rig.Guest) string { return g.IP(rig.Primary) + "," + g.IP(rig.Secondary) }

func TestMultihomedLinkServesWithAPathCut(t *testing.T) {
	l := newLab(t)
	a, b := l.Boot(), l.Boot()
	const quick = "sctp: {heartbeat: 500ms}"
	hlr := l.hlr(a.Machine, link("listen: 'sctp://%s', allowed_peers: [%s], %s", bothAddresses(a), bothAddresses(b), quick))
	vlr := l.vlr(b.Machine, link("connect: 'sctp://%s', local: '%s:2906', %s", bothAddresses(a), bothAddresses(b), quick))
	before := vlr.association()
	awaitPaths := func(primary, secondary string) {
		t.Helper()
		vlr.awaitStatus(a.IP(rig.Primary)+" "+primary, a.IP(rig.Secondary)+" "+secondary)
		hlr.awaitStatus(b.IP(rig.Primary)+" "+primary, b.IP(rig.Secondary)+" "+secondary)
	}
	awaitPaths("active", "active")
	vlr.serve(alice)

	l.step("no request is lost while the kernel finds out, and status names the dead path")
	a.Cut(rig.Primary)
	vlr.serve(alice)
	awaitPaths("inactive", "active")
	vlr.serve(alice)
	a.Mend(rig.Primary)
	awaitPaths("active", "active")
	a.Cut(rig.Secondary)
	vlr.serve(alice)
	if after := vlr.association(); !after.Since.Equal(before.Since) || after.Remote != bothAddresses(a)+":2905" {
		t.Errorf("the association was %+v, and is %+v", before, after)
	}

	l.step("with both cut the link says so, and comes back on the second alone")
	a.Cut(rig.Primary)
	vlr.awaitStatus("not ready", "sctp", "FAILED")
	vlr.mustFail("call "+alice.msisdn, "no route", "link1 down")
	a.Mend(rig.Secondary)
	vlr.awaitCall(alice)

	l.step("a peer that is not listed is refused, and the log says who it was")
	stranger := l.vlr(l.Host, link("connect: 'sctp://%s', local: ':2907'", a.IP(rig.Secondary)))
	hlr.process.Await("refused an association from " + l.Host.IP(rig.Secondary) + ":2907; expected " + b.IP(rig.Primary))
	stranger.awaitStatus("not ready", "expects our address")

	l.step("a wildcard is warned of, with the addresses that peers will be given")
	wild := l.vlr(b.Machine, link("listen: 'sctp://0.0.0.0'"))
	wild.awaitStatus("wildcard_bind", b.IP(rig.Primary), b.IP(rig.Secondary))
}
