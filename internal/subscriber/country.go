package subscriber

import "strings"

// CountryCode returns the E.164 country code with which a number starts.
func CountryCode(number string) string {
	const twoDigits = "20 27 30 31 32 33 34 36 39 40 41 43 44 45 46 47 48 49 51 52 53 54 55 56 57 58 " +
		"60 61 62 63 64 65 66 81 82 84 86 90 91 92 93 94 95 98 "
	switch {
	case len(number) < 3:
		return number
	case number[0] == '1' || number[0] == '7':
		return number[:1]
	case strings.Contains(twoDigits, number[:2]):
		return number[:2]
	}
	return number[:3]
}
