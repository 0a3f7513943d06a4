package subfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"mapsim/internal/delimited"
)

// readVendor reads a SIM vendor's output file: "name: value" lines, then
// var_out with the columns, then the rows.
func (r *reader) readVendor(text []byte) {
	quantity, quantityLine := 0, 0
	line := 0
	for content := range bytes.Lines(text) {
		line++
		name, value, _ := strings.Cut(string(content), ":")
		switch value = strings.TrimSpace(value); fold(name) {
		case "quantity":
			if n, err := strconv.Atoi(value); err == nil {
				quantity, quantityLine = n, line
			}
		case "transportkey", "transportkeyindex", "transportkeylabel":
			if !slices.Contains([]string{"", "none", "no", "na", "clear", "plain"}, strings.Trim(fold(value), "0")) {
				r.fail(line, "the keys are encrypted under this transport key; ask the vendor for them in clear, or empty this line if they are")
				return
			}
		case "varout":
			header := delimited.Header{Cells: strings.Split(strings.TrimRight(value, "/"), "/"), Separator: delimited.Blanks, Line: line}
			t := r.newTable(line, header.Cells)
			if t == nil {
				return
			}
			if rows := t.addRows(header, text); quantityLine != 0 && rows != quantity {
				r.fail(quantityLine, "the quantity is %d but the file has %d rows; it may be cut short", quantity, rows)
			}
			return
		}
	}
	r.fail(0, "there is no var_out line to name the columns")
}
