package subscriber

import (
	"errors"
	"fmt"
	"strings"

	"mapsim/internal/delimited"
)

// number is a string of up to 16 digits: their count in the top octet and
// their value below, so that leading zeros survive arithmetic. 0 is no number.
type number uint64

const (
	lengthShift = 56
	maxDigits   = 16
	imsiDigits  = 15
	e164Digits  = 15
)

// pack returns 0 unless text is 1 to 16 digits.
func pack(text string) number {
	if len(text) > maxDigits {
		return 0
	}
	var value number
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0
		}
		value = value*10 + number(digit)
	}
	return number(len(text))<<lengthShift | value
}

func (n number) length() int   { return int(n >> lengthShift) }
func (n number) value() uint64 { return uint64(n & (1<<lengthShift - 1)) }

// room is how many numbers of the same length there are from n on.
func (n number) room() uint64 { return pow10(n.length()) - n.value() }

func pow10(exponent int) uint64 {
	power := uint64(1)
	for range exponent {
		power *= 10
	}
	return power
}

func (n number) String() string {
	var buffer [maxDigits]byte
	digits, value := buffer[:n.length()], n.value()
	for i := len(digits) - 1; i >= 0; i-- {
		digits[i] = '0' + byte(value%10)
		value /= 10
	}
	return string(digits)
}

// span is the numbers from first up to, but without, end.
type span struct{ first, end number }

func (s span) holds(n number) bool { return s.first <= n && n < s.end }

// prefixed returns the numbers of the given length that start with prefix.
func prefixed(prefix number, length int) span {
	if prefix.length() > length {
		return span{}
	}
	size := pow10(length - prefix.length())
	first := number(length)<<lengthShift | number(prefix.value()*size)
	return span{first, first + number(size)}
}

func allDigits(text string) bool { return strings.Trim(text, "0123456789") == "" }

// parseDigits reads digits as people and spreadsheets write them.
func parseDigits(text string, least, most int) (number, error) {
	n, digits := pack(text), text
	if n == 0 {
		digits = delimited.Digits(text)
		n = pack(digits)
	}
	switch {
	case n != 0 && n.length() >= least && n.length() <= most && !strings.Contains(text, "(0)"):
		return n, nil
	case digits == "":
		return 0, errors.New("the number is missing")
	case len(digits) > 24: // it may be a key in the wrong place
		return 0, fmt.Errorf("expected %d to %d digits, found %d characters", least, most, len(digits))
	case strings.Contains(text, "(0)"):
		return 0, fmt.Errorf("%q holds a trunk prefix; leave out the (0)", text)
	case delimited.IsExponent(digits):
		return 0, fmt.Errorf("a spreadsheet rounded this to %s and its digits are gone; format the column as text and fill it again from the source", digits)
	case allDigits(digits):
		return 0, fmt.Errorf("%s has %d digits; expected %d to %d", digits, len(digits), least, most)
	}
	return 0, fmt.Errorf("%q must be digits only", text)
}

// looksCut reports whether an IMSI is likelier to have lost leading zeros than
// to be really short. No country code starts with 1.
func looksCut(imsi number) bool {
	if imsi.length() == imsiDigits {
		return false
	}
	first := imsi.String()[0]
	return first == '1' || first != '0' && imsi.length() < imsiDigits-1
}

func parseIMSI(text string, short bool) (number, error) {
	n, err := parseDigits(text, 6, imsiDigits)
	if err == nil && !short && looksCut(n) {
		return 0, fmt.Errorf("%s has only %d digits; if it lost its leading zeros write %015d, and if it is really that short set short_imsi",
			n, n.length(), n.value())
	}
	return n, err
}

func parseMSISDN(text string) (number, error) {
	n, err := parseDigits(text, 1, e164Digits)
	if err == nil && n.value() < pow10(n.length()-1) {
		return 0, fmt.Errorf("%s starts with 0; write it with its country code and no prefix, as in 447700900001", n)
	}
	return n, err
}
