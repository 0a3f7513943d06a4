package mapops

import (
	"mapsim/internal/asn"
	"mapsim/internal/mapwire"
)

// Op is an operation with the version-neutral types of its argument and
// result. None stands for a parameter that no version has.
//
// Parameters are whole BER elements, as they stand in a TCAP component. An
// empty one is an absent one.
type Op[A, R any] struct {
	*Operation
	arg    *parameter[A]
	result *parameter[R]
	merge  func() *asn.Plan // of the neutral result
}

// define makes an operation from its row and enters it in the registry.
func define[A, R any](row Operation, arg *parameter[A], result *parameter[R]) Op[A, R] {
	o := &row
	o.index = len(operations)
	o.identities = func(v Version, b []byte) (imsi, msisdn string) { return identities(&arg[syntaxIndex(v)], b) }
	operations = append(operations, o)
	byCode[o.code] = append(byCode[o.code], o)
	mapwire.Register(arg.describe(o.name, mapwire.Arg, o.versions.has))
	if o.class != classUnanswered {
		mapwire.Register(result.describe(o.name, mapwire.Result, o.versions.has))
	}
	return Op[A, R]{o, arg, result, lazyPlan[R](syntaxes)}
}

// AppendArg appends the argument in the syntax of version v, and names the
// fields that this syntax cannot carry. A nil arg appends nothing, and is an
// error where the argument is mandatory. On failure dst comes back as it was.
// Version 3 passes over the fields of older versions without naming them.
func (o Op[A, R]) AppendArg(dst []byte, v Version, arg *A) (out []byte, lost []string, err error) {
	if !o.versions.has(v) {
		return dst, nil, o.lacks(v)
	}
	return o.arg[syntaxIndex(v)].append(dst, arg)
}

// ParseArg reads an argument in the syntax of version v. It overwrites into,
// which does not alias b afterwards. An optional argument that is absent reads
// as the zero value.
func (o Op[A, R]) ParseArg(b []byte, v Version, into *A) (warnings []string, err error) {
	if !o.versions.has(v) {
		return nil, o.lacks(v)
	}
	return o.arg[syntaxIndex(v)].parse(b, into, false)
}

// AppendResult is AppendArg for the result.
func (o Op[A, R]) AppendResult(dst []byte, v Version, result *R) (out []byte, lost []string, err error) {
	if !o.versions.has(v) {
		return dst, nil, o.lacks(v)
	}
	return o.result[syntaxIndex(v)].append(dst, result)
}

// ParseResult is ParseArg for the result.
func (o Op[A, R]) ParseResult(b []byte, v Version, into *R) (warnings []string, err error) {
	if !o.versions.has(v) {
		return nil, o.lacks(v)
	}
	return o.result[syntaxIndex(v)].parse(b, into, false)
}

// ParseResultPart is ParseResult for any part of a result that arrives in
// parts, the last included: a part may lack mandatory fields.
func (o Op[A, R]) ParseResultPart(b []byte, v Version, into *R) (warnings []string, err error) {
	if !o.versions.has(v) {
		return nil, o.lacks(v)
	}
	return o.result[syntaxIndex(v)].parse(b, into, true)
}

// MergeResult adds a part to a result: lists grow, and fields that are set fill in.
func (o Op[A, R]) MergeResult(into, part *R) { asn.Merge(o.merge(), into, part) }
