package testenv

import (
	"bytes"
	"encoding/binary"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// Witness gathers messages of one protocol, for Wireshark to judge. A package's
// scripted peer tells it all that it receives. The zero value hears nothing.
type Witness struct {
	listening bool
	heard     [][]byte
}

// Hear keeps a message while Judge runs its tests, which must not be parallel.
func (w *Witness) Hear(message []byte) {
	if w.listening {
		w.heard = append(w.heard, bytes.Clone(message))
	}
}

// Dissection says how Wireshark is to read the messages, and what it must find.
type Dissection struct {
	// Protocol is the name of the first dissector, such as "m3ua".
	Protocol string
	// Args are added to tshark's.
	Args []string
	// Words must each appear in the decode.
	Words []string
}

var complaint = regexp.MustCompile(`Malformed|Expert Info \((Error|Warning)`)

// Judge runs tests, and requires that Wireshark reads what was heard in them
// without complaint.
func (w *Witness) Judge(t *testing.T, d Dissection, tests ...func(*testing.T)) {
	t.Helper()
	tshark := exec.CommandContext(t.Context(), Tool(t, "tshark"), append([]string{"-n", "-V", "-r", "-"}, d.Args...)...)
	w.listening = true
	defer func() { *w = Witness{} }()
	for _, test := range tests {
		test(t)
	}
	tshark.Stdin = bytes.NewReader(exported(d.Protocol, w.heard))
	out, err := tshark.Output()
	if err != nil {
		t.Fatalf("tshark: %v", err)
	}
	text := string(out)
	for frame := range strings.SplitSeq(text, "\nFrame ") {
		if complaint.MatchString(frame) {
			t.Errorf("Wireshark objects to frame %s", frame)
		}
	}
	for _, words := range d.Words {
		if !strings.Contains(text, words) {
			t.Errorf("Wireshark finds %q in none of %d messages", words, len(w.heard))
		}
	}
}

// exported returns a capture in which each packet names its dissector.
func exported(protocol string, messages [][]byte) []byte {
	const (
		magic, version, upperPDU = 0xa1b2c3d4, 2<<16 | 4, 252
		dissectorName, nameRoom  = 12, 16
	)
	words := func(dst []byte, values ...uint32) []byte {
		dst, _ = binary.Append(dst, binary.BigEndian, values) // cannot fail for this type
		return dst
	}
	var name [nameRoom]byte
	copy(name[:], protocol)
	tags := words(append(words(nil, dissectorName<<16|nameRoom), name[:]...), 0)
	file := words(nil, magic, version, 0, 0, 1<<17, upperPDU)
	for _, message := range messages {
		size := uint32(len(tags) + len(message))
		file = append(append(words(file, 0, 0, size, size), tags...), message...)
	}
	return file
}
