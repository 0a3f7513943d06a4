package scenario

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"mapsim/internal/asn"
	"mapsim/internal/scenario/match"
	"mapsim/internal/subscriber/subfile"
	"mapsim/internal/yamlfile"
)

// maxRuns is how many runs one file may ask for, through for_each and --csv.
const maxRuns = 10_000

// row is a set of variables, in the order they were written.
type row []variable

type variable struct {
	name  string
	value *yaml.Node
}

// merged joins rows; the later ones win.
func merged(rows ...row) (all row) {
	for _, v := range slices.Concat(rows...) {
		all = append(slices.DeleteFunc(all, func(old variable) bool { return old.name == v.name }), v)
	}
	return all
}

// labelled is how many variables a run's name shows.
const labelled = 3

func (r row) label() string {
	var parts []string
	for _, v := range r {
		if v.value.Kind == yaml.ScalarNode && len(parts) < labelled {
			parts = append(parts, v.name+"="+withoutKeys(v.value.Value))
		}
	}
	if parts == nil {
		return ""
	}
	return " [" + strings.Join(parts, " ") + "]"
}

// keyLike is a run of hex as long as the shortest key, Kc, and longer than any
// IMSI or E.164 number.
var keyLike = regexp.MustCompile(`(?:[0-9A-Fa-f]{2}[ :]?){7,}[0-9A-Fa-f]{2}`)

// withoutKeys hides whatever in a user's text could be a key.
func withoutKeys(text string) string { return keyLike.ReplaceAllString(text, asn.Hidden) }

func (r *row) add(doc *yamlfile.File, at yamlfile.Pos, name string, value *yaml.Node) {
	if err := match.CheckName(name); err != nil {
		doc.Add(at, "%v", err)
	}
	*r = append(*r, variable{name, value})
}

func readRow(doc *yamlfile.File, n *yaml.Node) (r row) {
	if n == nil || !isMapping(doc, n, "variables and their values") {
		return nil
	}
	for key, value := range yamlfile.Pairs(n) {
		if yamlfile.IsNull(value) && value.Value == "" {
			doc.Add(doc.At(key), "%s: no value; give one, or remove the line (a value that starts with # needs quotes)", key.Value)
		}
		r.add(doc, doc.At(key), key.Value, value)
	}
	return r
}

func givenRow(doc *yamlfile.File, vars map[string]string) (r row) {
	for _, name := range slices.Sorted(maps.Keys(vars)) {
		r.add(doc, yamlfile.Pos{File: "--var"}, name, textNode(vars[name]))
	}
	return r
}

func textNode(text string) *yaml.Node {
	return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
}

// rows returns the variables of each run of a file. One that the command line
// sets is not varied.
func rows(doc *yamlfile.File, d *document, options Options) []row {
	all := []row{nil}
	multiply := func(at yamlfile.Pos, by []row) {
		if len(by) == 0 && doc.Err() == nil {
			doc.Add(at, "there are no values, so nothing would run")
		} else if len(all)*len(by) > maxRuns {
			doc.Add(at, "more runs than the limit of %d", maxRuns)
		} else if len(by) > 0 {
			all = product(all, by)
		}
	}
	switch n := d.ForEach; {
	case n == nil:
	case n.Kind == yaml.MappingNode:
		for _, v := range readRow(doc, n) {
			if _, given := options.Vars[v.name]; !given {
				multiply(doc.At(v.value), mapped(yamlfile.Items(v.value), func(value *yaml.Node) row { return row{{v.name, value}} }))
			}
		}
	case n.Kind == yaml.SequenceNode || yamlfile.IsNull(n):
		multiply(doc.At(n), mapped(n.Content, func(item *yaml.Node) row { return readRow(doc, item) }))
	default:
		multiply(doc.At(n), readCSV(doc, doc.At(n), beside(doc, n.Value)))
	}
	if options.CSV != "" {
		at := yamlfile.Pos{File: "--csv"}
		multiply(at, readCSV(doc, at, options.CSV))
	}
	for _, r := range all {
		for i, v := range r {
			if text, given := options.Vars[v.name]; given {
				r[i].value = textNode(text)
			}
		}
	}
	return all
}

func product(left, right []row) (all []row) {
	for _, a := range left {
		for _, b := range right {
			all = append(all, merged(a, b))
		}
	}
	return all
}

func mapped[A, B any](from []A, convert func(A) B) (to []B) {
	for _, a := range from {
		to = append(to, convert(a))
	}
	return to
}

// roundedNumber is what a spreadsheet makes of a long run of digits.
var roundedNumber = regexp.MustCompile(`^\d([.,]\d+)?[eE]\+\d+$`)

// readCSV reads rows under a header, separated by commas, semicolons, tabs or bars.
func readCSV(doc *yamlfile.File, at yamlfile.Pos, path string) (all []row) {
	data, err := subfile.ReadFile(path)
	if err != nil {
		doc.Add(at, "%v", err)
		return nil
	}
	in := csvReader(yamlfile.Text(data))
	var header []string
	for len(all) <= maxRuns && len(doc.Errors) < yamlfile.MaxProblems {
		cells, err := in.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			doc.Add(yamlfile.Pos{File: path}, "%v", err)
			break
		}
		line, _ := in.FieldPos(0)
		switch cells = mapped(cells, strings.TrimSpace); {
		case strings.Join(cells, "") == "":
		case header == nil:
			header = mapped(cells, variableName)
			checkHeader(doc, yamlfile.Pos{File: path, Line: line}, header)
		case !slices.EqualFunc(cells, header, strings.EqualFold):
			all = append(all, csvRow(doc, yamlfile.Pos{File: path, Line: line}, header, cells))
		}
	}
	return all
}

// separatorLine is how a spreadsheet is told the separator.
var separatorLine = regexp.MustCompile(`^"?sep=(.)"?\r?\n`)

// csvReader starts at the header. What is above it is blanked, so that lines
// keep their numbers.
func csvReader(text []byte) *csv.Reader {
	text = separatorLine.ReplaceAll(text, []byte("\n"))
	separator := ','
	first, _, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	if i := bytes.IndexAny(first, ",;\t|"); i >= 0 {
		separator = rune(first[i])
	}
	if header, line, found := subfile.FindHeader(text); line > 0 && found != ' ' && isTitle(string(first), separator, len(header)) {
		text, separator = append(bytes.Repeat([]byte("\n"), line-1), bytes.SplitN(text, []byte("\n"), line)[line-1]...), found
	}
	in := csv.NewReader(bytes.NewReader(text))
	in.Comma, in.FieldsPerRecord, in.LazyQuotes, in.TrimLeadingSpace = separator, -1, true, separator != '\t'
	return in
}

// isTitle reports whether a line cannot be the header of that many columns.
func isTitle(line string, separator rune, columns int) bool {
	cells := strings.FieldsFunc(strings.TrimSpace(line), func(r rune) bool { return r == separator })
	return len(cells) < columns || slices.ContainsFunc(cells, func(cell string) bool {
		return match.CheckName(strings.Trim(cell, `" `)) != nil
	})
}

// variableName puts the headings of a subscriber file in lower case.
func variableName(heading string) string {
	if subfile.IsColumn(heading) {
		return strings.ToLower(heading)
	}
	return heading
}

func checkHeader(doc *yamlfile.File, at yamlfile.Pos, header []string) {
	for i, name := range header {
		if err := match.CheckName(name); name != "" && err != nil {
			doc.Add(at, "the first row must be the header: %s", withoutKeys(err.Error()))
		} else if name != "" && slices.Index(header, name) < i {
			doc.Add(at, "two columns are named %q", name)
		}
	}
}

func csvRow(doc *yamlfile.File, at yamlfile.Pos, header, cells []string) (r row) {
	for i := range max(len(header), len(cells)) {
		switch named := i < len(header) && header[i] != ""; {
		case named && i >= len(cells):
			doc.Add(at, "the row has no cell for %q", header[i])
		case !named && i < len(cells) && cells[i] != "":
			doc.Add(at, "column %d has a value but no name in the header", i+1)
		case named && roundedNumber.MatchString(cells[i]):
			doc.Add(at, "%s: a spreadsheet has rounded this to %s; format the column as text", header[i], cells[i])
		case named && subfile.IsColumn(header[i]):
			r = append(r, variable{header[i], textNode(subfile.Unwrap(cells[i]))})
		case named:
			r = append(r, variable{header[i], textNode(cells[i])})
		}
	}
	return r
}
