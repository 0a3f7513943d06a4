package transport

import (
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestParseURL(t *testing.T) {
	for text, want := range map[string]URL{
		"sctp://192.0.2.1,192.0.2.2:2906":  {Scheme: SCTP, Hosts: []string{"192.0.2.1", "192.0.2.2"}, Port: 2906},
		"SCTP://[2001:DB8::1],stp.example": {Scheme: SCTP, Hosts: []string{"2001:db8::1", "stp.example"}, Port: 2905},
		"sctp+udp://[::1]":                 {Scheme: SCTPOverUDP, Hosts: []string{"::1"}, Port: 9899},
		"sctp+udp://hlr:1?sctp_port=2906":  {Scheme: SCTPOverUDP, Hosts: []string{"hlr"}, Port: 1, SCTPPort: 2906},
		"tcp://[fe80::1%eth0]:0":           {Scheme: TCP, Hosts: []string{"fe80::1%eth0"}},
		"mem://hlr-1":                      {Scheme: Memory, Hosts: []string{"hlr-1"}},
	} {
		if got, err := ParseURL(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %#v, %v", text, got, err)
		}
	}
}

var badURLs = map[string]string{
	"192.0.2.1:2905":           "no scheme",
	"udp://a:1":                `unknown scheme "udp"`,
	"sctp://:2905":             "no host",
	"sctp://a:65536":           `port "65536"`,
	"sctp://a:1,b:1":           "one port after the last host",
	"sctp://2001:db8::1":       "in brackets",
	"sctp://[192.0.2.1]":       "not an IPv6 address",
	"sctp://192.0.2.256":       "not an IPv4 address",
	"sctp://a,a":               "listed twice",
	"sctp://a,b,c,d,e,f,g,h,i": "more than 8",
	"tcp://a,b":                "only sctp:// is multihomed",
	"tcp://a?sctp_port=1":      "unknown option",
	"tcp://a\x1b[2J":           `"a\x1b[2J" is neither`,
	"mem://":                   "the name must be",
}

func TestParseURLNamesTheFault(t *testing.T) {
	for text, want := range badURLs {
		if _, err := ParseURL(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v; want %q", text, err, want)
		}
	}
}

func FuzzParseURL(f *testing.F) {
	f.Add("sctp://[::1],a,192.0.2.1:5")
	f.Add("sctp+udp://a:1?sctp_port=2")
	for text := range badURLs {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if u, err := ParseURL(text); err == nil {
			if again, err := ParseURL(u.String()); err != nil || !reflect.DeepEqual(again, u) {
				t.Errorf("%q prints as %q: %v", text, u, err)
			}
		}
	})
}

func TestOptionsCheck(t *testing.T) {
	u := URL{Scheme: SCTPOverUDP, Hosts: []string{"a"}}
	for _, alone := range []Options{{RTOMax: 50 * time.Millisecond}, {RTOMin: time.Minute}, {RTOInitial: time.Minute}, {MaxRetransmits: 1}, {PathMaxRetransmits: 9}} {
		if err := alone.Check(u); err != nil {
			t.Errorf("the defaults do not make room for %+v: %v", alone, err)
		}
	}
	err := Options{LocalAddrs: make([]netip.Addr, MaxAddresses+1), InStreams: MaxStreams + 1, Heartbeat: -1,
		RTOMin: time.Minute, RTOMax: time.Second, MaxRetransmits: 1, PathMaxRetransmits: 2}.Check(u)
	for _, want := range []string{"multihomed", "8 local addresses", "1024 streams", "timers", "in that order", "retransmission limits"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in %v", want, err)
		}
	}
}

func TestLocalAddressMustBeOfThePeersIPVersion(t *testing.T) {
	for _, c := range []struct {
		peer, local string
		ok          bool
	}{
		{"sctp://192.0.2.1,192.0.2.2", "::1", false}, {"tcp://[2001:db8::1]", "127.0.0.1", false},
		{"sctp://192.0.2.1,[2001:db8::1]", "::1", true}, {"tcp://hlr.example", "::1", true}, {"tcp://192.0.2.1", "::", true},
	} {
		u, err := ParseURL(c.peer + ":2905")
		if err != nil {
			t.Fatal(err)
		}
		if err := (Options{LocalAddrs: []netip.Addr{netip.MustParseAddr(c.local)}}).Check(u); (err == nil) != c.ok {
			t.Errorf("%s from %s: %v", c.peer, c.local, err)
		}
	}
}
