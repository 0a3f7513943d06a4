package subfile

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// separators are tried in this order. A space stands for any run of blanks.
const separators = ",;\t| "

// headLines is how far down a file its header may be.
const headLines = 100

// firmHeader ranks a header above every comment and line of words, which may
// only be prose that names columns.
const firmHeader = headSize

// layout is how a delimited file is to be read.
type layout struct {
	format    Format
	separator rune
	header    []string
	line      int // of the header; the rows follow it
}

// headless lists the formats that have no header, and how to know a row.
var headless = []struct {
	format Format
	header string
	row    *regexp.Regexp // over the cells joined by commas
}{
	{SRSRAN, "Name,Auth,IMSI,Key,OP_Type,OP/OPc,AMF,SQN,QCI,IP_alloc", regexp.MustCompile(`(?i)^[^,]*,[a-z][^,]*,[^,]*\d[^,]*,[^,]+,opc?(,[^,]*){4,5}$`)},
	{SRSRAN, "Name,IMSI,Key,OP,AMF", regexp.MustCompile(`^[^,]*,\d{6,15}(,[[:xdigit:]]{32}){2},[[:xdigit:]]{4}$`)},
	{PySim, "name,iccid,mcc,mnc,imsi,smsp,ki,opc", regexp.MustCompile(`^[^,]*,[^,]*,\d{1,3},\d{1,3},[^,]*\d[^,]*,[^,]*,[^,]{8,},[^,]*$`)},
}

func newCSVReader(text []byte, separator rune) *csv.Reader {
	in := csv.NewReader(bytes.NewReader(text))
	in.Comma, in.FieldsPerRecord, in.LazyQuotes, in.ReuseRecord = separator, -1, true, true
	in.TrimLeadingSpace = separator != '\t'
	return in
}

func splitLine(line []byte, separator rune) []string {
	if separator == ' ' {
		return strings.Fields(string(line))
	}
	cells, _ := newCSVReader(line, separator).Read() // a line that cannot be read is no header
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	return cells
}

// findLayout looks for the line that names the most columns, above the first
// row of a format that has no header.
func findLayout(text []byte, want Format) (best layout) {
	bestScore, number := 0, 0
	for line := range bytes.Lines(text) {
		if number++; number > headLines {
			break
		}
		line = line[:min(len(line), headSize)]
		comment := bytes.HasPrefix(bytes.TrimSpace(line), []byte("#"))
		for _, separator := range separators {
			cells := splitLine(line, separator)
			if found, ok := headlessRow(cells, want); ok && !comment && bestScore < firmHeader {
				found.separator = separator
				return found
			}
			score := knownColumns(cells)
			if score > 0 && !comment && separator != ' ' {
				score += firmHeader
			}
			if score > bestScore && (want == "" || want == CSV) {
				best, bestScore = layout{CSV, separator, cells, number}, score
			}
		}
	}
	return best
}

// FindHeader returns the header of a table that has a column for the IMSI, as an
// import finds it, with its line and separator. The line is 0 if there is none.
func FindHeader(text []byte) (header []string, line int, separator rune) {
	found := findLayout(text, CSV)
	return found.header, found.line, found.separator
}

// IsColumn reports whether an import knows a heading.
func IsColumn(heading string) bool { return fieldsByName[fold(heading)] != nil }

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// knownColumns returns 0 unless one of the cells names the IMSI.
func knownColumns(cells []string) (known int) {
	imsi := false
	for _, cell := range cells {
		f := fieldsByName[fold(cell)]
		known, imsi = known+count(f != nil), imsi || f != nil && f.name == "imsi"
	}
	return known * count(imsi)
}

func headlessRow(cells []string, want Format) (layout, bool) {
	joined := strings.TrimRight(strings.Join(cells, ","), ",")
	for _, h := range headless {
		if (want == "" || want == h.format) && h.row.MatchString(joined) {
			return layout{format: h.format, header: strings.Split(h.header, ",")}, true
		}
	}
	return layout{}, false
}

func (r *reader) readCSV(text []byte) {
	l := findLayout(text, r.options.Format)
	if l.header == nil {
		r.fail(1, "the format was not recognised: expected YAML with subscribers:, or a table whose header has a column named imsi (as in imsi,msisdn,ki,opc), or a file of pySim, srsRAN, osmo-hlr, Open5GS or a SIM vendor")
		return
	}
	r.report.Format = l.format
	t := r.newTable(l.line, l.header)
	if t == nil {
		return
	}
	for range l.line {
		_, text, _ = bytes.Cut(text, []byte("\n"))
	}
	if l.separator == ' ' {
		t.addBlankSeparated(l.line, text)
	} else {
		t.addSeparated(l.line, text, l.separator)
	}
}

var imsiLike = regexp.MustCompile(`\n.*\d{13}`)

// addSeparated reads text, which follows the line numbered above.
func (t *table) addSeparated(above int, text []byte, separator rune) {
	in := newCSVReader(text, separator)
	if t.report.Format != CSV {
		in.Comment = '#'
	}
	for {
		cells, err := in.Read()
		if errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			t.fail(0, "%v", err)
			return
		}
		line, _ := in.FieldPos(0)
		if open := slices.IndexFunc(cells, func(cell string) bool { return strings.Contains(cell, "\n") && imsiLike.MatchString(cell) }); open >= 0 {
			t.Add(t.at(above+line, open+1), "a quote opens here and takes in the rows below; close it")
			continue
		}
		t.addRow(above+line, cells)
		t.progress(int(in.InputOffset()), len(text))
	}
}

// addBlankSeparated is addSeparated for cells with blanks between them. It
// returns the number of rows.
func (t *table) addBlankSeparated(line int, text []byte) (rows int) {
	done := 0
	for content := range bytes.Lines(text) {
		line, done = line+1, done+len(content)
		cells := strings.Fields(string(content))
		if len(cells) == 0 || strings.HasPrefix(cells[0], "*") || !t.isRow(line, cells) {
			continue
		}
		if rows++; len(cells) != len(t.columns) {
			t.fail(line, "this row has %d values for %d columns", len(cells), len(t.columns))
			continue
		}
		t.addRow(line, cells)
		t.progress(done, len(text))
	}
	return rows
}
