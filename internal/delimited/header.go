// Package delimited reads tables of text as people and spreadsheets save them:
// with any common separator, a title above the header, gaps between the rows and
// wrapping around numbers. Text must be UTF-8 with LF line ends.
package delimited

import (
	"bytes"
	"iter"
	"regexp"
	"strings"
)

// Blanks is the separator that stands for any run of spaces and tabs.
const Blanks = ' '

// marks are the other separators, the likeliest first.
const marks = ",;\t|"

const (
	headLines = 100      // how far down a file its header may be
	headWidth = 64 << 10 // how much of a line is tried as a header
)

// Header is what the rows of a table are read by.
type Header struct {
	Cells     []string
	Separator rune
	// Line counts from 1, and the rows follow it. It is 0 for a header that the
	// file does not hold.
	Line int
	// Comments says that a line that starts with # is no row, whatever it holds.
	Comments bool
}

// head yields the lines that could be a header, with their numbers.
func head(text []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		number := 0
		for line := range bytes.Lines(text) {
			if number++; number > headLines || !yield(number, line[:min(len(line), headWidth)]) {
				return
			}
		}
	}
}

// Candidates yields each of the first lines as each separator would split it,
// for a caller that knows its header by the names in it.
func Candidates(text []byte) iter.Seq[Header] {
	return func(yield func(Header) bool) {
		for number, line := range head(text) {
			for _, separator := range marks + string(Blanks) {
				if !yield(split(number, line, separator)) {
					return
				}
			}
		}
	}
}

// separatorLine is how a spreadsheet is told the separator.
var separatorLine = regexp.MustCompile(`^"?sep=."?\s*$`)

// First returns the first line that has a value, split at the first separator in
// it other than Blanks. It has no cells if there is no such line.
func First(text []byte) Header {
	number := 0
	for line := range bytes.Lines(text) {
		number++
		separator := ','
		if i := bytes.IndexAny(bytes.TrimSpace(line), marks); i >= 0 {
			separator = rune(bytes.TrimSpace(line)[i])
		}
		if h := split(number, line, separator); !isEmpty(h.Cells) && !separatorLine.Match(line) {
			return h
		}
	}
	return Header{Separator: ','}
}

func split(number int, line []byte, separator rune) Header {
	h := Header{Separator: separator, Line: number}
	if separator == Blanks {
		h.Cells = strings.Fields(string(line))
	} else {
		h.Cells, _ = newReader(line, separator).Read() // a line that cannot be read is no header
		trim(h.Cells)
	}
	return h
}
