package link

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"mapsim/stack/internal/transport"
)

// Allowed is one entry of a listener's list of peers.
type Allowed struct {
	network netip.Prefix
	port    uint16 // 0 is any
	text    string
}

// ParseAllowed reads "address", "address:port" or "network/bits".
func ParseAllowed(text string) (Allowed, error) {
	if network, err := netip.ParsePrefix(text); err == nil {
		return Allowed{network: network, text: text}, nil
	}
	end, err := netip.ParseAddrPort(text)
	if err != nil {
		ip, err := netip.ParseAddr(text)
		if err != nil {
			return Allowed{}, fmt.Errorf("%q is not an IP address, address:port or network/bits", text)
		}
		end = netip.AddrPortFrom(ip, 0)
	}
	ip := end.Addr().Unmap()
	return Allowed{netip.PrefixFrom(ip, ip.BitLen()), end.Port(), text}, nil
}

// admits reports whether every address of the peer is listed. One would not be
// enough, since an SCTP peer may claim any further address in its INIT.
func admits(list []Allowed, peer transport.Addr) bool {
	return len(list) == 0 || !slices.ContainsFunc(peer.IPs, func(ip netip.Addr) bool {
		return !slices.ContainsFunc(list, func(a Allowed) bool {
			return a.network.Contains(ip.WithZone("")) && (a.port == 0 || a.port == peer.Port)
		})
	})
}

func describeAllowed(list []Allowed) string {
	texts := make([]string, len(list))
	for i, a := range list {
		texts[i] = a.text
	}
	return strings.Join(texts, ", ")
}
