//go:build interop && linux

package programs_test

import (
	"strings"
	"testing"

	"mapsim/interop/rig"
)

// end is where a simulator runs, and what it knows of the link.
type end struct {
	machine      *rig.Machine
	url, backend string
}

// pair is an HLR and a VLR with a link of their own.
type pair struct{ hlr, vlr *sim }

// connect starts a pair, waits for its link, and checks the transports in use.
func (l *lab) connect(server, client end, hlrListens bool) (p pair) {
	l.t.Helper()
	listen, connect := link("listen: %q", server.url), link("connect: %q", client.url)
	hlr, vlr := server, client
	if hlrListens {
		p = pair{l.hlr(server.machine, listen), l.vlr(client.machine, connect)}
	} else {
		hlr, vlr = client, server
		p = pair{vlr: l.vlr(server.machine, listen), hlr: l.hlr(client.machine, connect)}
	}
	p.hlr.wantTransport(hlr.backend)
	p.vlr.wantTransport(vlr.backend)
	return p
}

func (s *sim) wantTransport(want string) {
	s.lab.t.Helper()
	if got := s.association().Transport; got != want {
		s.lab.t.Errorf("%s uses %s, want %s", s.name, got, want)
	}
}

// serveAndRecover attaches and calls over each pair, before and after killing
// either end. The pairs go in step, so that their timers run side by side.
func (l *lab) serveAndRecover(pairs ...pair) {
	each := func(step func(pair)) {
		for _, p := range pairs {
			step(p)
		}
	}
	l.step("the links are up")
	each(func(p pair) {
		p.vlr.serve(alice)
		p.vlr.wantNoDiscards()
		p.hlr.wantNoDiscards()
	})

	l.step("the VLR is killed; its successor attaches at the first attempt")
	each(func(p pair) { p.vlr.process.Kill(); p.vlr.start() })
	each(func(p pair) { p.vlr.awaitSound(); p.vlr.serve(alice) })

	l.step("the HLR is killed; its successor finds the VLR from its database")
	each(func(p pair) { p.hlr.killHLR(); p.hlr.start() })
	each(func(p pair) { p.hlr.awaitSound(); p.vlr.awaitCall(alice); p.vlr.serve(alice) })
}

func TestKernelToKernel(t *testing.T) {
	l := newLab(t)
	g := l.Boot()
	l.step("with no node file, the programs find each other on the kernel's SCTP")
	plain := pair{l.hlr(g.Machine, ""), l.vlr(g.Machine, "")}
	plain.vlr.wantTransport(rig.Kernel)
	v6 := end{g.Machine, "sctp://[" + g.IPv6(rig.Primary) + "]:2905", rig.Kernel}
	overV6 := l.connect(v6, v6, false)
	if got := overV6.hlr.association().Local; !strings.HasPrefix(got, "["+g.IPv6(rig.Primary)+"]:") {
		t.Errorf("the HLR connected from %s", got)
	}
	l.serveAndRecover(plain, overV6)
}

// acrossTheTap runs either simulator on the host side, as the SCTP client and as
// the server, against the other on the guest's kernel.
func (l *lab) acrossTheTap(g *rig.Guest, scheme, backend string) {
	capture := g.Capture(rig.Primary, "")
	var pairs []pair
	for _, hlrListens := range []bool{true, false} {
		path := rig.Primary
		if !hlrListens {
			path = rig.Secondary
		}
		linux := func(server *rig.Machine) end { return end{g.Machine, "sctp://" + server.IP(path), rig.Kernel} }
		host := func(server *rig.Machine) end { return end{l.Host, scheme + server.IP(path), backend} }
		pairs = append(pairs,
			l.connect(linux(g.Machine), host(g.Machine), hlrListens),
			l.connect(host(l.Host), linux(l.Host), hlrListens))
	}
	l.serveAndRecover(pairs...)
	readWire(l.t, capture)
}

func TestKernelToRawIP(t *testing.T) {
	l := newLab(t)
	l.acrossTheTap(l.Boot(), "sctp://", rig.HostSCTP())
}

func TestKernelToUDP(t *testing.T) {
	l := newLab(t)
	g := l.Boot()
	g.EncapsulateSCTP(9899, 9899)
	l.acrossTheTap(g, "sctp+udp://", rig.OverUDP)
}

func TestBothEndsOnTheHost(t *testing.T) {
	l := newLab(t)
	var pairs []pair
	for scheme, backend := range map[string]string{"sctp://": rig.HostSCTP(), "sctp+udp://": rig.OverUDP, "tcp://": "TCP"} {
		v4, v6 := end{l.Host, scheme + "127.0.0.1", backend}, end{l.Host, scheme + "[::1]", backend}
		pairs = append(pairs, l.connect(v4, v4, true), l.connect(v6, v6, false))
	}
	l.serveAndRecover(pairs...)
}
