package mapops

import "errors"

// Op is an operation with the version-neutral types of its argument and
// result. None stands for a parameter that no version has.
//
// Parameters are whole BER elements, as they stand in a TCAP component. An
// empty one is an absent one.
type Op[A, R any] struct {
	*Operation
}

type anyParameter interface{}

var errPending = errors.New("mapops: declarations have not landed")

// AppendArg appends the argument in the syntax of version v, and names the
// fields that this syntax cannot carry. A nil arg appends nothing.
func (o Op[A, R]) AppendArg(dst []byte, v Version, arg *A) (out []byte, lost []string, err error) {
	return dst, nil, o.lacks(v)
}

// ParseArg reads an argument in the syntax of version v. It overwrites into,
// which does not alias b afterwards.
func (o Op[A, R]) ParseArg(b []byte, v Version, into *A) (warnings []string, err error) {
	return nil, errPending
}

// AppendResult is AppendArg for the result.
func (o Op[A, R]) AppendResult(dst []byte, v Version, result *R) (out []byte, lost []string, err error) {
	return dst, nil, errPending
}

// ParseResult is ParseArg for the result.
func (o Op[A, R]) ParseResult(b []byte, v Version, into *R) (warnings []string, err error) {
	return nil, errPending
}

// SplitResult encodes a result as parts of at most room octets each: all but
// the last go in ReturnResultNotLast. A result that fits, or that the standard
// does not let be split, comes back as one part, whatever its length.
func (o Op[A, R]) SplitResult(v Version, result *R, room int) (parts [][]byte, lost []string, err error) {
	return nil, nil, errPending
}

// ParseResultPart is ParseResult for any part of a result that arrives in
// parts, the last included: a part may lack mandatory fields.
func (o Op[A, R]) ParseResultPart(b []byte, v Version, into *R) (warnings []string, err error) {
	return nil, errPending
}

// MergeResult adds a part to a result: lists grow, and fields that are set fill in.
func (o Op[A, R]) MergeResult(into, part *R) {}

// Identities returns the IMSI and MSISDN that an argument names, where it does.
func (o *Operation) Identities(v Version, arg []byte) (imsi, msisdn string) { return "", "" }

// AppendError appends the parameter of e in the form of version v and returns
// the code to send. An error that the operation lacks in v becomes the nearest
// that it has. It fails if the operation has none there (see Errors).
func (o *Operation) AppendError(dst []byte, v Version, e *Error) (code ErrorCode, out []byte, err error) {
	return e.Code, dst, nil
}

// ParseError reads an error of the operation in the form of version v. The
// *Error is never nil: if the parameter cannot be read, it has the code alone.
func (o *Operation) ParseError(code ErrorCode, b []byte, v Version) (e *Error, warnings []string, err error) {
	return &Error{Code: code}, nil, nil
}
