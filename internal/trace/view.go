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
	dst = m.appendCaptions(dst)
	if d := &m.Dialogue; d.Assumed && d.Version != 0 {
		dst = append(strconv.AppendInt(append(dst, " (v"...), int64(d.Version), 10), " assumed)"...)
	}
	shown := 0
	for v := range m.walk {
		at := len(dst)
		if dst = appendDetail(dst, v); len(dst) == at {
			continue
		}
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

// padTo appends spaces up to a length, at least one and at most a column's worth.
func padTo(dst []byte, length int) []byte {
	const column = "                "
	return append(dst, column...)[:max(len(dst)+1, length)]
}

// appendClock appends the time of day in UTC, to the microsecond. It is several
// times quicker than the time package's layouts.
func appendClock(dst []byte, at time.Time) []byte {
	hour, minute, second := at.UTC().Clock()
	micro := uint(at.Nanosecond()) / 1000
	dst = append(appendPair(dst, uint(hour)), ':')
	dst = append(appendPair(dst, uint(minute)), ':')
	dst = append(appendPair(dst, uint(second)), '.')
	return appendPair(appendPair(appendPair(dst, micro/10000), micro/100%100), micro%100)
}

func appendPair(dst []byte, n uint) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }
