package link

import (
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"mapsim/stack/m3ua"
)

// Path is the way to a remote node. The zero Path means "use the rules".
//
// Only the point code is binding. The link and the peer say which association
// to prefer; when that is gone, any other that reaches the point code is used.
type Path struct {
	Link      string
	PointCode m3ua.PointCode
	// Peer is the far end's transport address, on a link that accepts many.
	Peer netip.AddrPort
	// NetworkIndicator is the one that the node used. It is sent when none is
	// configured and the node has not been heard from since it connected.
	NetworkIndicator uint8
}

// IsZero reports whether p names no way.
func (p Path) IsZero() bool { return p.Link == "" && p.PointCode == 0 }

// String gives "link/pointcode", then "@address:port" if there is a peer, then
// ";ni=2" unless the network indicator is 0. The zero Path is "".
func (p Path) String() string {
	if p.IsZero() {
		return ""
	}
	text := p.Link + "/" + strconv.FormatUint(uint64(p.PointCode), 10)
	if p.Peer.IsValid() {
		text += "@" + p.Peer.String()
	}
	if p.NetworkIndicator != 0 {
		text += ";ni=" + strconv.Itoa(int(p.NetworkIndicator))
	}
	return text
}

// MarshalText gives the form of String, fit to be stored.
func (p Path) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText reads the form of String.
func (p *Path) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*p = Path{}
		return nil
	}
	name, rest, _ := strings.Cut(string(text), "/")
	rest, network, hasNetwork := strings.Cut(rest, ";ni=")
	digits, address, hasPeer := strings.Cut(rest, "@")
	code, err := strconv.ParseUint(digits, 10, 32)
	var peer netip.AddrPort
	if err == nil && hasPeer {
		peer, err = netip.ParseAddrPort(address)
	}
	var indicator uint64
	if err == nil && hasNetwork {
		indicator, err = strconv.ParseUint(network, 10, 8)
	}
	if err != nil || name == "" && code == 0 {
		return fmt.Errorf("path %q is not link/pointcode[@address:port][;ni=N]", text)
	}
	*p = Path{name, m3ua.PointCode(code), peer, uint8(indicator)}
	return nil
}
