package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/spf13/cobra"
)

// addJSONFlag gives a command the --json flag that report obeys.
func addJSONFlag(cmd *cobra.Command) { cmd.Flags().Bool("json", false, "print the result as JSON") }

// wantsJSON reports whether --json is set.
func wantsJSON(cmd *cobra.Command) bool {
	set, _ := cmd.Flags().GetBool("json") // a command without the flag prints text
	return set
}

// report prints a command's result: value under --json, or else whatever text
// writes. The writer remembers its errors, so text need not check them.
func report(cmd *cobra.Command, value any, text func(w io.Writer)) error {
	if wantsJSON(cmd) {
		return writeJSON(cmd.OutOrStdout(), value)
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	text(out)
	return out.Flush()
}

func writeJSON(w io.Writer, value any) error {
	out := json.NewEncoder(w)
	out.SetEscapeHTML(false)
	out.SetIndent("", "  ")
	return out.Encode(value)
}

// printable escapes what would steer a terminal, in text from a file or a peer.
func printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// counted gives a number with its noun, which has a regular plural.
func counted[N int | int64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// printTable aligns rows of cells in columns.
func printTable(w io.Writer, rows [][]string) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for _, cell := range row {
			fmt.Fprint(table, printable(cell), "\t")
		}
		fmt.Fprintln(table)
	}
	_ = table.Flush() // writing to memory cannot fail
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
}

// printFields aligns names and values, given in turn, and leaves out the empty.
func printFields(w io.Writer, namesAndValues ...string) {
	var rows [][]string
	for pair := range slices.Chunk(namesAndValues, 2) {
		if pair[1] != "" {
			rows = append(rows, pair)
		}
	}
	printTable(w, rows)
}
