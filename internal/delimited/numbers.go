package delimited

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Unwrap takes a number out of the wrapping that keeps it whole in a spreadsheet.
func Unwrap(cell string) string {
	bare := cell
	if strings.HasPrefix(cell, `="`) || strings.HasPrefix(cell, "'") {
		bare = strings.Trim(cell, `="'`)
	}
	if whole, ok := strings.CutSuffix(bare, ".0"); ok && strings.Trim(whole, "+0123456789") == "" {
		bare = whole
	}
	return bare
}

var (
	exponentForm  = regexp.MustCompile(`^(\d)(?:[.,](\d+))?[eE]\+?(\d+)$`)
	thousandsForm = regexp.MustCompile(`^\d{1,3}([.,']\d{3}){2,}$`)
	groupMarks    = strings.NewReplacer(".", "", ",", "", "'", "")
)

// Digits undoes the ways of writing a long number that lose none of its digits.
// What it returns for other text is not all digits.
func Digits(text string) string {
	text = strings.TrimPrefix(strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.White_Space, unicode.Cf, unicode.Pd) || r == '(' || r == ')' {
			return -1
		}
		return r
	}, width.Fold.String(text)), "+")
	if parts := exponentForm.FindStringSubmatch(text); parts != nil && parts[3] == fmt.Sprintf("%02d", len(parts[2])) {
		return parts[1] + parts[2]
	}
	if thousandsForm.MatchString(text) {
		return groupMarks.Replace(text)
	}
	return text
}

// IsExponent reports whether text is a number such as 4.6E+14.
func IsExponent(text string) bool { return exponentForm.MatchString(text) }
