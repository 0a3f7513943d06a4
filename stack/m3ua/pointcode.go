package m3ua

import (
	"fmt"
	"strconv"
	"strings"
)

// PointCode is a signalling point code: 14 bits under ITU, 24 under ANSI.
type PointCode uint32

// The highest point codes.
const (
	MaxITUPointCode  PointCode = 1<<14 - 1
	MaxANSIPointCode PointCode = 1<<24 - 1
)

// ParsePointCode reads decimal ("2057"), hex ("0x809"), or three parts joined by
// dashes or dots ("1-1-1"). The parts have 3, 8 and 3 bits, or 8 each for ansi.
func ParsePointCode(text string, ansi bool) (PointCode, error) {
	widths, most, variant := [3]int{3, 8, 3}, MaxITUPointCode, "ITU"
	if ansi {
		widths, most, variant = [3]int{8, 8, 8}, MaxANSIPointCode, "ANSI"
	}
	if parts := strings.Split(strings.ReplaceAll(text, ".", "-"), "-"); len(parts) == len(widths) {
		var pc PointCode
		for i, width := range widths {
			n, err := strconv.ParseUint(parts[i], 10, width)
			if err != nil {
				return 0, fmt.Errorf("point code %q: part %d of an %s point code is a number from 0 to %d", text, i+1, variant, 1<<width-1)
			}
			pc = pc<<width | PointCode(n)
		}
		return pc, nil
	}
	digits, hex := strings.CutPrefix(strings.ToLower(text), "0x")
	base := 10
	if hex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not a point code: write it as 2057, 0x809 or 1-1-1", text)
	}
	if n > uint64(most) {
		return 0, fmt.Errorf("point code %s is above %d, the highest under %s", text, most, variant)
	}
	return PointCode(n), nil
}

// String returns the point code in decimal.
func (p PointCode) String() string { return strconv.FormatUint(uint64(p), 10) }

// Hex returns the point code as in "0x809".
func (p PointCode) Hex() string { return "0x" + strconv.FormatUint(uint64(p), 16) }

// Parts returns the point code in 3-8-3 notation, or in 8-8-8 for ansi.
func (p PointCode) Parts(ansi bool) string {
	if ansi {
		return fmt.Sprintf("%d-%d-%d", p>>16, p>>8&0xff, p&0xff)
	}
	return fmt.Sprintf("%d-%d-%d", p>>11, p>>3&0xff, p&7)
}
