package delimited

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
)

// Row is one record of a table.
type Row struct {
	// Cells have no space around them. The next row reuses the slice.
	Cells []string
	Line  int
	// End is how much of the text has been read, in octets.
	End int
}

// Rows yields the rows below the header, less empty ones and repeats of the
// header. A row that comes with an error has only its Line.
func (h Header) Rows(text []byte) iter.Seq2[Row, error] {
	below := text
	for range h.Line {
		_, below, _ = bytes.Cut(below, []byte("\n"))
	}
	records := h.separated
	if h.Separator == Blanks {
		records = blankSeparated
	}
	return func(yield func(Row, error) bool) {
		records(below, func(row Row, err error) bool {
			row.Line, row.End = row.Line+h.Line, row.End+len(text)-len(below)
			if err == nil && (isEmpty(row.Cells) || slices.EqualFunc(row.Cells, h.Cells, strings.EqualFold)) {
				return true
			}
			return yield(row, err)
		})
	}
}

// OpenQuoteError is a cell that has swallowed rows. Those after it can be read.
type OpenQuoteError struct{ Column int }

func (*OpenQuoteError) Error() string {
	return "a quote opens here and takes in the rows below; close it"
}

// swallowedRow is a later line of a cell that holds what could be an IMSI.
var swallowedRow = regexp.MustCompile(`\n.*\d{13}`)

func (h Header) separated(text []byte, yield func(Row, error) bool) {
	in := newReader(text, h.Separator)
	if h.Comments {
		in.Comment = '#'
	}
	for {
		cells, err := in.Read()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				yield(Row{}, err)
			}
			return
		}
		row := Row{Cells: cells, End: int(in.InputOffset())}
		row.Line, _ = in.FieldPos(0)
		if open := slices.IndexFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") && swallowedRow.MatchString(cell) }); open >= 0 {
			row.Cells, err = nil, &OpenQuoteError{Column: open + 1}
		}
		if trim(row.Cells); !yield(row, err) {
			return
		}
	}
}

func blankSeparated(text []byte, yield func(Row, error) bool) {
	var row Row
	for line := range bytes.Lines(text) {
		row = Row{strings.Fields(string(line)), row.Line + 1, row.End + len(line)}
		if !yield(row, nil) {
			return
		}
	}
}

func newReader(text []byte, separator rune) *csv.Reader {
	in := csv.NewReader(bytes.NewReader(text))
	in.Comma, in.FieldsPerRecord, in.LazyQuotes, in.ReuseRecord = separator, -1, true, true
	in.TrimLeadingSpace = separator != '\t'
	return in
}
