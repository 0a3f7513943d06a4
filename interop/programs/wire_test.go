//go:build interop && linux

package programs_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"mapsim/interop/rig"
)

// The fields of Wireshark's that the tests read.
const (
	checksumField  = "sctp.checksum.status"
	ppidField      = "sctp.data_payload_proto_id"
	streamField    = "sctp.data_sid"
	classField     = "m3ua.message_class"
	dpcField       = "m3ua.protocol_data_dpc"
	contextField   = "m3ua.routing_context"
	sccpTypeField  = "sccp.message_type"
	planField      = "sccp.called.np"
	calledField    = "sccp.called.digits"
	operationField = "gsm_old.localValue"
	malformedField = "_ws.malformed"
	expertField    = "_ws.expert.message"
)

// packet holds the values of each field, in the order of the packet's chunks.
type packet map[string][]string

// wire is a capture as Wireshark reads it.
type wire []packet

// readWire ends a capture, and checks what must hold for all of our traffic.
func readWire(t *testing.T, capture *rig.Capture) (w wire) {
	t.Helper()
	args := []string{"-T", "json"}
	for _, field := range []string{
		checksumField, ppidField, streamField, classField, dpcField, contextField, sccpTypeField, planField, calledField,
		operationField, malformedField, expertField,
	} {
		args = append(args, "-e", field)
	}
	var frames []struct {
		Source struct{ Layers packet } `json:"_source"`
	}
	if err := json.Unmarshal([]byte(capture.Read(args...)), &frames); err != nil {
		t.Fatal(err)
	}
	for _, frame := range frames {
		p := frame.Source.Layers
		if fault := p.fault(); fault != "" {
			t.Fatalf("%s: %v", fault, p)
		}
		w = append(w, p)
	}
	// updateLocation, provideRoamingNumber, insertSubscriberData,
	// sendRoutingInfo and sendAuthenticationInfo.
	for _, code := range []string{"2", "4", "7", "22", "56"} {
		w.want(t, operationField, code)
	}
	return w
}

// repeated matches Wireshark's remarks on SCTP retransmissions, which a busy
// machine causes. It does not decode a chunk twice.
var repeated = regexp.MustCompile(`TSN|[Rr]etransmi`)

func (p packet) fault() string {
	switch {
	case !slices.Equal(p[checksumField], []string{"1"}):
		return "bad checksum"
	case p[malformedField] != nil || slices.ContainsFunc(p[expertField], func(text string) bool { return !repeated.MatchString(text) }):
		return "Wireshark objects"
	case slices.ContainsFunc(p[ppidField], func(ppid string) bool { return ppid != "3" }):
		return "the PPID is not 3"
	case p[expertField] != nil:
		return ""
	case len(p[classField]) != len(p[streamField]):
		return "a chunk is not one M3UA message"
	}
	for i, class := range p[classField] {
		if stream, err := strconv.ParseUint(p[streamField][i], 0, 16); err != nil || class == "1" && stream == 0 {
			return "DATA on stream 0"
		}
	}
	return ""
}

// want checks that one packet has all these values: field, value, field, value…
func (w wire) want(t *testing.T, values ...string) {
	t.Helper()
	if !slices.ContainsFunc(w, func(p packet) bool {
		for pair := range slices.Chunk(values, 2) {
			if !slices.Contains(p[pair[0]], pair[1]) {
				return false
			}
		}
		return true
	}) {
		t.Errorf("none of %d packets has %q", len(w), values)
	}
}
