// Package secret keeps keys out of the user's text that errors and reports repeat.
package secret

import "regexp"

// keyLike matches a whole key with any of the separators that one may be given
// with, or a run of hex as long as Kc, which is longer than any IMSI or E.164 number.
var keyLike = regexp.MustCompile(`(?:[[:xdigit:]][\s\v\x{85}\pZ:-]*){31,}[[:xdigit:]]|(?:[[:xdigit:]][ :-]?){15,}[[:xdigit:]]`)

// Masked hides whatever in text could be a key.
func Masked(text string) string { return keyLike.ReplaceAllString(text, "(hidden)") }
