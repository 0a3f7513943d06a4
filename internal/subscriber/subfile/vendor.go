package subfile

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// readVendor reads a SIM vendor's output file: "name: value" lines, then
// var_out with the columns, then the rows.
func (r *reader) readVendor(text []byte) {
	quantity, quantityLine := 0, 0
	for line := 1; len(text) > 0; line++ {
		var content []byte
		content, text, _ = bytes.Cut(text, []byte("\n"))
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
			t := r.newTable(line, strings.Split(strings.TrimRight(value, "/"), "/"))
			if t == nil {
				return
			}
			if rows := t.addBlankSeparated(line, text); quantityLine != 0 && rows != quantity {
				r.fail(quantityLine, "the quantity is %d but the file has %d rows; it may be cut short", quantity, rows)
			}
			return
		}
	}
	r.fail(0, "there is no var_out line to name the columns")
}
