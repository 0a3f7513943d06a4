package transport

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestNoAnswerIsNotRefusal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o := Options{Network: new(Network)}
		u := mustListen(t, "mem://a", o).URL()
		if _, err := Dial(t.Context(), u, Options{Network: new(Network)}); !errors.Is(err, ErrRefused) {
			t.Errorf("another network: %v", err)
		}
		o.Network.BlackHole("a", true)
		_, err := Dial(t.Context(), u, o)
		if !errors.Is(err, ErrNoAnswer) || !strings.Contains(err.Error(), "no answer to INIT in 5s") || !strings.Contains(Remedy(err), "firewall and NAT") {
			t.Errorf("%v: %s", err, Remedy(err))
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, err := Dial(ctx, u, o); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("the caller's own deadline: %v", err)
		}
	})
}

func TestBlackHoleDelaysThenKills(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o := Options{Network: new(Network)}
		client, server := connect(t, mustListen(t, "mem://a", o), o)
		start := time.Now()
		o.Network.BlackHole("a", true)
		time.AfterFunc(3*time.Second, func() { o.Network.BlackHole("a", false) })
		mustWrite(t, client, message(1, 20, 1))
		expect(t, server, message(1, 20, 1))
		o.Network.BlackHole("a", true)
		client.Abort()
		expectEnd(t, server, ErrPeerDead)
		if took := time.Since(start); took != (3+17)*time.Second {
			t.Errorf("took %v", took)
		}
	})
}

func TestCutEndsBothEnds(t *testing.T) {
	o := Options{Network: new(Network)}
	client, server := connect(t, mustListen(t, "mem://a", o), o)
	o.Network.Cut("a", ErrPeerRestarted)
	expectEnd(t, client, ErrPeerRestarted)
	expectEnd(t, server, ErrPeerRestarted)
}

func TestAssociationsThatNobodyAcceptsAreBounded(t *testing.T) {
	o := Options{Network: new(Network)}
	l := mustListen(t, "mem://a", o)
	for n := range MaxPending + 1 {
		if _, err := Dial(t.Context(), l.URL(), o); errors.Is(err, ErrRefused) != (n == MaxPending) {
			t.Fatalf("association %d: %v", n+1, err)
		}
	}
}
