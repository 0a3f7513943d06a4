package trace

import (
	"bufio"
	"io"
	"strconv"
	"strings"
	"time"

	"mapsim/internal/asn"
)

// View prints messages. Output is buffered until Flush.
type View interface {
	Add(*Message) error
	Flush() error
}

// Options adjust the views.
type Options struct {
	// Keys applies to the tree and JSON views; the others never show keys.
	Keys asn.Keys
	// Versions adds, in the tree and JSON views, how other versions would read
	// each parameter.
	Versions bool
	// Colour lets the ladder use the terminal's colours.
	Colour bool
}

// StreamView is a View that prints each message by itself, so that it may be
// flushed at any time.
type StreamView struct {
	out    *bufio.Writer
	format func(dst []byte, m *Message) []byte
}

func newStreamView(w io.Writer, format func([]byte, *Message) []byte) View {
	return &StreamView{bufio.NewWriterSize(w, 1<<16), format}
}

// Add prints a message.
func (v *StreamView) Add(m *Message) error {
	_, err := v.out.Write(v.format(v.out.AvailableBuffer(), m))
	return err
}

// Flush writes what is buffered.
func (v *StreamView) Flush() error { return v.out.Flush() }

// Show prints some messages in a view.
func Show(v View, messages []*Message) error {
	for _, m := range messages {
		if err := v.Add(m); err != nil {
			return err
		}
	}
	return v.Flush()
}

// NewLineView returns the view with one line for each message.
func NewLineView(w io.Writer) View { return newStreamView(w, AppendLine) }

// lineDetails is how many identities and numbers a line shows.
const lineDetails = 4

// AppendLine appends a message as one line, with its line feed.
func AppendLine(dst []byte, m *Message) []byte {
	start := len(dst)
	dst = padTo(strconv.AppendInt(dst, int64(m.Number), 10), start+6)
	if !m.Time.IsZero() {
		dst = append(appendClock(dst, m.Time), ' ', ' ')
	}
	if m.Label != nil {
		at := len(dst)
		dst = append(strconv.AppendUint(dst, uint64(m.Label.OPC), 10), " > "...)
		dst = padTo(strconv.AppendUint(dst, uint64(m.Label.DPC), 10), at+14)
	}
	if m.TCAP != nil {
		at := len(dst)
		dst = strconv.AppendInt(append(dst, '#'), int64(m.Dialogue.ID), 10)
		dst = padTo(append(append(dst, ' '), m.TCAP.Type.String()...), at+14)
	}
	var captions [2]Caption
	for i, caption := range m.appendCaptions(captions[:0]) {
		if i > 0 {
			dst = append(dst, "; "...)
		}
		dst = append(dst, caption.Text...)
	}
	if d := &m.Dialogue; d.Assumed && d.Version != 0 {
		dst = append(strconv.AppendInt(append(dst, " (v"...), int64(d.Version), 10), " assumed)"...)
	}
	shown := 0
	for v := range m.walk {
		name, text := detail(v)
		if text == "" {
			continue
		}
		dst = append(append(append(append(dst, ' '), name...), '='), text...)
		if shown++; shown == lineDetails {
			break
		}
	}
	for _, problem := range m.problems() {
		dst = append(append(dst, "  "...), problem...)
	}
	return append(dst, '\n')
}

// problems returns a line for each failure and each warning.
func (m *Message) problems() []string {
	var lines []string
	if err := m.Failure(); err != nil {
		for line := range strings.SplitSeq(err.Error(), "\n") {
			lines = append(lines, "error: "+line)
		}
	}
	for _, warning := range m.Warnings() {
		lines = append(lines, "warning: "+warning)
	}
	return lines
}

// padTo appends spaces up to a length, and at least one.
func padTo(dst []byte, length int) []byte {
	for dst = append(dst, ' '); len(dst) < length; {
		dst = append(dst, ' ')
	}
	return dst
}

// appendClock appends the time of day in UTC, to the microsecond. It is several
// times quicker than the time package's layouts.
func appendClock(dst []byte, at time.Time) []byte {
	hour, minute, second := at.UTC().Clock()
	micro := at.Nanosecond() / 1000
	for i, pair := range [...]int{hour, minute, second, micro / 10000, micro / 100 % 100, micro % 100} {
		if i >= 1 && i <= 3 {
			dst = append(dst, "::."[i-1])
		}
		dst = append(dst, byte('0'+pair/10), byte('0'+pair%10))
	}
	return dst
}
