package mapops

import (
	"errors"
	"strconv"
	"strings"
)

// ErrorCode is the code of a MAP error. It is an error itself, so a handler may
// return one as it is, and errors.Is finds it in an *Error.
type ErrorCode int

// String returns the standard's name, such as "unknownSubscriber".
func (c ErrorCode) String() string {
	if c.known() {
		return errorNames[c]
	}
	return "error(" + strconv.Itoa(int(c)) + ")"
}

// Error returns the same as String.
func (c ErrorCode) Error() string { return c.String() }

func (c ErrorCode) known() bool { return c >= 0 && int(c) < len(errorNames) && errorNames[c] != "" }

// ErrorByName finds an error by the standard's name, in any case.
func ErrorByName(name string) (ErrorCode, bool) {
	for c, n := range errorNames {
		if n != "" && strings.EqualFold(name, n) {
			return ErrorCode(c), true
		}
	}
	return 0, false
}

// ErrorCodes returns every known error, in the order of their codes.
func ErrorCodes() []ErrorCode {
	var all []ErrorCode
	for c, name := range errorNames {
		if name != "" {
			all = append(all, ErrorCode(c))
		}
	}
	return all
}

// ErrorParam is a pointer to the version-neutral parameter of an error, such as
// *AbsentSubscriberParam. Those of systemFailure and callBarred are
// *ExtensibleSystemFailureParam and *ExtensibleCallBarredParam in every version.
type ErrorParam interface{ errorParam() }

// Error is a MAP error with its parameter.
type Error struct {
	Code  ErrorCode
	Param ErrorParam // nil if there is none
}

// Error returns the standard's name for the error.
func (e *Error) Error() string { return e.Code.String() }

// Unwrap returns the code.
func (e *Error) Unwrap() error { return e.Code }

// AsError returns the MAP error in err's chain, be it an *Error or a bare
// ErrorCode, or nil if there is none.
func AsError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	if code, ok := errors.AsType[ErrorCode](err); ok {
		return &Error{Code: code}
	}
	return nil
}
