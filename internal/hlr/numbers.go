package hlr

import (
	"slices"
	"strings"

	"mapsim/mapops"
)

// twoDigitCodes are the E.164 country codes of two digits. Zones 1 and 7 have
// one digit, and all other codes three.
var twoDigitCodes = strings.Fields(`20 27 30 31 32 33 34 36 39 40 41 43 44 45 46 47 48 49
	51 52 53 54 55 56 57 58 60 61 62 63 64 65 66 81 82 84 86 90 91 92 93 94 95 98`)

func countryCode(number string) string {
	switch {
	case len(number) < 3:
		return number
	case number[0] == '1' || number[0] == '7':
		return number[:1]
	case slices.Contains(twoDigitCodes, number[:2]):
		return number[:2]
	}
	return number[:3]
}

func allDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

func hasAnyPrefix(s string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}

// abroad reports whether a number is outside the HLR's country.
func (h *HLR) abroad(number string) bool { return !strings.HasPrefix(number, h.country) }

// visiting reports whether a node is outside the home network.
func (h *HLR) visiting(number string) bool { return !hasAnyPrefix(number, h.config.HomePrefixes) }

// international returns a number as international digits. One of unknown nature
// is read as it would be dialled in most countries: 00 leads abroad and 0 is
// the trunk prefix.
func (h *HLR) international(a mapops.Address) string {
	switch {
	case a.Nature == mapops.NatureNational:
		return h.country + a.Digits
	case a.Nature != mapops.NatureUnknown:
		return a.Digits
	case strings.HasPrefix(a.Digits, "00"):
		return a.Digits[2:]
	case strings.HasPrefix(a.Digits, "0"):
		return h.country + a.Digits[1:]
	}
	return a.Digits
}
