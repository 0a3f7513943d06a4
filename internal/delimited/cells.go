package delimited

import (
	"slices"
	"strings"
)

func trim(cells []string) {
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
}

func isEmpty(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// IsComment reports whether a row starts with #.
func IsComment(cells []string) bool {
	return len(cells) > 0 && strings.HasPrefix(strings.TrimSpace(cells[0]), "#")
}

// IsRule reports whether a row has only the marks that a line is drawn with.
func IsRule(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return strings.Trim(cell, " \t\u00a0-+=*`") != "" })
}

// IsNull reports whether a cell is how a database or a person writes "none".
func IsNull(cell string) bool { return isOneOf(cell, "null", `\n`, "none", "-") }

// IsUnavailable reports whether a cell is what a failed lookup or sum leaves.
func IsUnavailable(cell string) bool { return isOneOf(cell, "n/a", "#n/a", "na", "nan") }

func isOneOf(cell string, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return len(word) == len(cell) && strings.EqualFold(word, cell) })
}
