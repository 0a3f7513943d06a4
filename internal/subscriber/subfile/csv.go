package subfile

import (
	"errors"
	"regexp"
	"strings"

	"mapsim/internal/delimited"
)

// firmHeader ranks a header above every comment and line of words, which may
// only be prose that names columns.
const firmHeader = headSize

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

// findHeader looks for the line that names the most columns, above the first
// row of a format that has no header.
func findHeader(text []byte, want Format) (best delimited.Header, format Format) {
	bestScore := 0
	for h := range delimited.Candidates(text) {
		comment := delimited.IsComment(h.Cells)
		if names, format := headlessRow(h.Cells, want); names != nil && !comment && bestScore < firmHeader {
			return delimited.Header{Cells: names, Separator: h.Separator, Comments: true}, format
		}
		score := knownColumns(h.Cells)
		if score > 0 && !comment && h.Separator != delimited.Blanks {
			score += firmHeader
		}
		if score > bestScore && (want == "" || want == CSV) {
			best, bestScore = h, score
		}
	}
	return best, CSV
}

// FindHeader returns the header of a table that has a column for the IMSI, as an
// import finds it. It has no cells if there is none.
func FindHeader(text []byte) delimited.Header {
	header, _ := findHeader(text, CSV)
	return header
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

// headlessRow returns the header that cells would have in a format without one.
func headlessRow(cells []string, want Format) ([]string, Format) {
	joined := strings.TrimRight(strings.Join(cells, ","), ",")
	for _, h := range headless {
		if (want == "" || want == h.format) && h.row.MatchString(joined) {
			return strings.Split(h.header, ","), h.format
		}
	}
	return nil, ""
}

func (r *reader) readCSV(text []byte) {
	header, format := findHeader(text, r.options.Format)
	if header.Cells == nil {
		r.fail(1, "the format was not recognised: expected YAML with subscribers:, or a table whose header has a column named imsi (as in imsi,msisdn,ki,opc), or a file of pySim, srsRAN, osmo-hlr, Open5GS or a SIM vendor")
		return
	}
	r.report.Format = format
	if t := r.newTable(header.Line, header.Cells); t != nil {
		t.addRows(header, text)
	}
}

// addRows reads the rows of text that are below header, and returns their number.
func (t *table) addRows(header delimited.Header, text []byte) (rows int) {
	// With blanks between the cells, one that is missing would move the rest.
	blanks := header.Separator == delimited.Blanks
	for row, err := range header.Rows(text) {
		if quote, ok := errors.AsType[*delimited.OpenQuoteError](err); ok {
			t.Add(t.at(row.Line, quote.Column), "%v", err)
		} else if err != nil {
			t.fail(0, "%v", err)
		}
		if err != nil || blanks && strings.HasPrefix(row.Cells[0], "*") || !t.isRow(row.Line, row.Cells) {
			continue
		}
		if rows++; blanks && len(row.Cells) != len(t.columns) {
			t.fail(row.Line, "this row has %d values for %d columns", len(row.Cells), len(t.columns))
			continue
		}
		t.addRow(row.Line, row.Cells)
		t.progress(row.End, len(text))
	}
	return rows
}

// isRow reports whether cells hold a subscriber, and not a gap, a rule, a
// comment or the header again.
func (t *table) isRow(line int, cells []string) bool {
	var imsi string
	at := t.column("imsi") - 1
	if at < len(cells) {
		imsi = strings.TrimSpace(cells[at])
	}
	if delimited.IsComment(cells) {
		// The first cell may be a name such as "#1".
		if len(imsi) > 5 && strings.Trim(imsi, "0123456789") == "" {
			t.Warn(t.at(line, 1), "this row starts with #, so it is taken as a comment and not imported")
		}
		return false
	}
	return imsi != t.header[at] && !delimited.IsRule(cells)
}
