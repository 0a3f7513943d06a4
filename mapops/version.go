package mapops

// Version is the version of an application context, 1 to 4. It picks the
// syntax of every parameter in a dialogue. Version 4 uses the syntax of
// version 3; the standard gives it to two contexts only.
type Version int

const (
	// syntaxes counts the versions that have a syntax of their own.
	syntaxes = 3
	// maxVersion is the highest version that the standard gives any context.
	maxVersion Version = 4
)

// span is a range of versions, both ends included.
type span struct{ lowest, highest Version }

// has reports whether v is in the span. Whatever has a version 3 can also be
// spoken as version 4.
func (s span) has(v Version) bool {
	return s.lowest > 0 && v >= s.lowest && (v <= s.highest || v == maxVersion && s.highest == syntaxes)
}
