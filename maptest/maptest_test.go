package maptest_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"mapsim/mapops"
	"mapsim/maptest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

const ownSubscriber = `
subscribers:
  - {imsi: "001019000000007", msisdn: "447700900777", algorithm: comp128v1, k: 000102030405060708090a0b0c0d0e0f}
`

func TestPairsRunSideBySide(t *testing.T) {
	for name, url := range map[string]string{"default": "", "udp": "sctp+udp://127.0.0.1:0", "tcp": "tcp://127.0.0.1:0"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const imsi = "001019000000007"
			hlr := maptest.NewHLR(t, maptest.Options{Listen: url, Subscribers: ownSubscriber})
			vlr := maptest.NewVLR(t, maptest.Options{Connect: hlr.URL, Subscribers: ownSubscriber, Config: `global_title: "447700900321"`})
			if msisdn, err := vlr.Attach(t.Context(), imsi); err != nil || msisdn != "447700900777" {
				t.Fatalf("attach: %q, %v", msisdn, err)
			}
			if got := hlr.Location(imsi); got != "447700900321" || got != vlr.Address.Digits() {
				t.Errorf("located at %q", got)
			}
			if _, err := vlr.Attach(t.Context(), "001010000000001"); !errors.Is(err, mapops.ErrUnknownSubscriber) {
				t.Errorf("a sample subscriber beside our own: %v", err)
			}
			if err := hlr.Cancel(t.Context(), imsi); err != nil || hlr.Location(imsi) != "" {
				t.Errorf("cancel: %v, still at %q", err, hlr.Location(imsi))
			}
			if status := hlr.Status(); !status.Ready || len(status.Discards) > 0 {
				t.Errorf("status: %+v", status)
			}
		})
	}
}

func TestAVLRListensUnlessToldToConnect(t *testing.T) {
	vlr := maptest.NewVLR(t, maptest.Options{})
	hlr := maptest.NewHLR(t, maptest.Options{Config: fmt.Sprintf("links: [{connect: %q}]\nadmin: {listen: off}", vlr.URL)})
	if hlr.URL != "" || hlr.AdminURL != "" {
		t.Errorf("the HLR listens at %q and %q", hlr.URL, hlr.AdminURL)
	}
	if _, err := vlr.Attach(t.Context(), "001010000000001"); err != nil {
		t.Fatal(err)
	}
	reply, err := http.Get(vlr.AdminURL + "/readyz")
	if err != nil {
		t.Fatal(err)
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		t.Errorf("/readyz: %s", reply.Status)
	}
	if err := vlr.Close(); err != nil { // and again when the test ends
		t.Error(err)
	}
}

func TestBadOptionsNameTheirPlace(t *testing.T) {
	taken := maptest.NewHLR(t, maptest.Options{Listen: "tcp://127.0.0.1:0"}).URL
	for want, options := range map[string]maptest.Options{
		"Config:1:1":         {Config: "max_verison: 2"},
		"Subscribers.yaml:1": {Subscribers: "subscribers: [{imsi: x}]"},
		"Connect":            {Connect: "http://127.0.0.1"},
		"127.0.0.1":          {Listen: taken},
	} {
		if _, err := maptest.StartHLR(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want %q in it", options, err, want)
		}
	}
}
