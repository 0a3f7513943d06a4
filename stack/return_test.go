package stack

import (
	"testing"
	"time"

	"mapsim/stack/m3ua"
	"mapsim/stack/sccp"
)

// wantReturned checks that one first segment has come back, to that point code.
func (m *mock) wantReturned(data string, to m3ua.PointCode) {
	m.t.Helper()
	h := m.one(m3ua.DATA)
	if got := h.sccp(m.t); got.Type != sccp.XUDTS || got.Cause != sccp.SegmentationFailure || !got.Segment.First || string(got.Data) != data || h.Data.DPC != to {
		m.t.Errorf("PC %d got %+v, want %q at PC %d", h.Data.DPC, got, data, to)
	}
}

func TestFailedReassemblyReturnsTheFirstSegmentIfAnyAsked(t *testing.T) {
	inLab(t, func(l lab) {
		l.start(hlrConfig())
		peer := l.asp()
		send := func(first bool, remaining uint8, asks bool, data string) *mock {
			return peer.data(vlrPC, hlrPC, encodeSCCP(sccp.Message{
				Type: sccp.XUDT, HopCounter: 15, Ordered: true, ReturnOnError: asks, Called: toHLR, Calling: toVLR, Data: []byte(data),
				Segmented: true, Segment: sccp.Segment{First: first, Remaining: remaining},
			}))
		}
		for _, asks := range [][3]bool{{true, false, false}, {false, true, false}, {false, false, true}} {
			send(true, 3, asks[0], "one")
			send(false, 2, asks[1], "two")
			send(false, 0, asks[2], "four").wantReturned("one", vlrPC)
		}
		send(true, 3, true, "old")
		send(true, 3, true, "new").wantReturned("old", vlrPC)
		send(false, 1, true, "stray").expect()
		send(true, 3, false, "one")
		send(false, 0, false, "four").expect()
	})
}

func TestUnfinishedMessageIsReturnedWhenItsOwnTimeRunsOut(t *testing.T) {
	inLab(t, func(l lab) {
		c := hlrConfig()
		c.Timers.Reassembly, c.Timers.Heartbeat = 10*time.Second, -1
		l.start(c)
		peer := l.asp()
		for range 2 {
			peer.data(102, hlrPC, segmentToHLR(1, true, 2, "early")).data(102, hlrPC, segmentToHLR(1, false, 1, "more"))
			time.Sleep(9 * time.Second)
			peer.data(103, hlrPC, segmentToHLR(1, true, 1, "late")).expect()
			time.Sleep(2 * time.Second)
			peer.wantReturned("early", 102)
			time.Sleep(9 * time.Second)
			peer.wantReturned("late", 103)
		}
	})
}

func TestMessageIsReturnedToThePointCodeOfItsCallingAddress(t *testing.T) {
	inLab(t, func(l lab) {
		l.start(hlrConfig())
		behind := sccp.Address{RouteOnSSN: true, HasPointCode: true, PointCode: 55, SSN: 7}
		m := sccp.Message{Type: sccp.UDT, ReturnOnError: true, Called: titled(hlrGT, 9), Calling: behind, Data: []byte{1}}
		if got := l.asp().data(1, hlrPC, encodeSCCP(m)).one(m3ua.DATA); got.Data.DPC != 55 || got.sccp(l.T).Cause != sccp.UnequippedUser {
			l.Errorf("returned as %+v", got.Data)
		}
	})
}

func TestSubsystemsCountAsAllowedWhenTheirPointComesBack(t *testing.T) {
	inLab(t, func(l lab) {
		server := l.server("hlr")
		vlr, peer := l.start(vlrConfig()), server.gateway()
		peer.data(hlrPC, vlrPC, fromHex("0900030507024201024201050206ca0000"))
		peer.about(m3ua.DAVA, hlrPC).about(m3ua.DUNA, 203).about(m3ua.DAVA, 203)
		vlr.wantNoRoute(toHLR, Path{}, "is prohibited")
		peer.about(m3ua.DUNA, hlrPC).about(m3ua.DAVA, hlrPC)
		vlr.mustOpen(toHLR, []byte{1})
	})
}

func TestProhibitionOfOurOwnSubsystemIsNotBelieved(t *testing.T) {
	inLab(t, func(l lab) {
		server, c := l.server("hlr"), vlrConfig()
		c.Timers.SubsystemTest = time.Second
		vlr, peer := l.start(c), server.gateway()
		peer.data(hlrPC, vlrPC, fromHex("0900030507024201024201050207650000"))
		time.Sleep(2 * time.Second)
		peer.expect()
		vlr.wantWell()
	})
}
