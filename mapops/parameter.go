package mapops

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"mapsim/internal/asn"
	"mapsim/internal/mapwire"
)

type presence = mapwire.Presence

const (
	absent   = mapwire.Absent
	optional = mapwire.Optional
	required = mapwire.Required
)

var errNoParameter = errors.New("the mandatory parameter is missing")

// A parameter is an argument, a result or an error's parameter, as the
// version-neutral type N and its form in each syntax.
type parameter[N any] [syntaxes]form[N]

// A form is how one syntax writes the neutral type N.
type form[N any] struct {
	presence presence
	plan     func() *asn.Plan // nil if the parameter is absent

	// down and up are nil where N itself is the wire type.
	down func(dst []byte, n *N) (out []byte, lost []string, err error)
	up   func(b []byte, n *N, partial bool) (warnings []string, err error)
}

// none is the parameter that no version has.
func none() *parameter[None] { return &parameter[None]{} }

// unchanged is a parameter whose neutral type is the wire type of all its versions.
func unchanged[N any](p presence) *parameter[N] {
	return &parameter[N]{native[N](1, p), native[N](2, p), native[N](3, p)}
}

// addedInV3 is a parameter that versions 1 and 2 do without.
func addedInV3[N any](p presence) *parameter[N] {
	return &parameter[N]{omitted[N](1), omitted[N](2), native[N](3, p)}
}

// evolved is a parameter whose wire type in versions 1 and 2 is W.
func evolved[N, W any](v1, v2, v3 presence) *parameter[N] {
	return &parameter[N]{adapted[N, W](1, v1), adapted[N, W](2, v2), native[N](3, v3)}
}

// wrappedInV3 is a parameter that in versions 1 and 2 is a bare W. H has that
// W as its only field, under the name that it has in N.
func wrappedInV3[N, H, W any](v1, v2, v3 presence) *parameter[N] {
	return &parameter[N]{bare[N, H, W](1, v1), bare[N, H, W](2, v2), native[N](3, v3)}
}

// grownInV2 is a parameter of a context that never got a version 3: later
// releases extended version 2 instead. W is its wire type in version 1.
func grownInV2[N, W any](p presence) *parameter[N] {
	return &parameter[N]{adapted[N, W](1, p), native[N](2, p)}
}

func lazyPlan[T any](version int) func() *asn.Plan {
	return sync.OnceValue(func() *asn.Plan { return asn.PlanOf[T](version) })
}

func lazyConverter[From, To any](version int) func() *asn.Converter[From, To] {
	return sync.OnceValue(func() *asn.Converter[From, To] { return asn.NewConverter[From, To](version) })
}

func native[N any](version int, p presence) form[N] {
	return form[N]{presence: p, plan: lazyPlan[N](version)}
}

// omitted is the form of a parameter that the version lacks: all of it is lost.
func omitted[N any](version int) form[N] {
	down := lazyConverter[N, None](version)
	return form[N]{down: func(dst []byte, n *N) ([]byte, []string, error) {
		if reflect.TypeFor[N]().Kind() != reflect.Struct {
			return dst, []string{"parameter"}, nil
		}
		return dst, down().Convert(n, &None{}), nil
	}}
}

func adapted[N, W any](version int, p presence) form[N] {
	if p == absent {
		return omitted[N](version)
	}
	plan, down, up := lazyPlan[W](version), lazyConverter[N, W](version), lazyConverter[W, N](version)
	return form[N]{
		presence: p,
		plan:     plan,
		down: func(dst []byte, n *N) ([]byte, []string, error) {
			var w W
			lost := down().Convert(n, &w)
			out, err := encode(plan(), dst, &w, p)
			return out, lost, err
		},
		up: func(b []byte, n *N, partial bool) ([]string, error) {
			var w W
			warnings, err := decode(plan(), b, &w, partial)
			if err != nil {
				return warnings, err
			}
			return withUnread(warnings, up().Convert(&w, n)), nil
		},
	}
}

func bare[N, H, W any](version int, p presence) form[N] {
	if p == absent {
		return omitted[N](version)
	}
	holder, down, up := lazyPlan[H](version), lazyConverter[N, H](version), lazyConverter[H, N](version)
	plan := func() *asn.Plan { return holder().Fields[0].Plan }
	return form[N]{
		presence: p,
		plan:     plan,
		down: func(dst []byte, n *N) ([]byte, []string, error) {
			var h H
			lost := down().Convert(n, &h)
			if field := reflect.ValueOf(&h).Elem().Field(0); !field.IsZero() {
				out, err := asn.Append(plan(), dst, valueOf[W](field))
				return out, lost, err
			}
			if p == required {
				return dst, lost, fmt.Errorf("%s: missing, or with no form in version %d", holder().Fields[0].Name, version)
			}
			return dst, lost, nil
		},
		up: func(b []byte, n *N, partial bool) ([]string, error) {
			var h H
			warnings, err := decode(plan(), b, valueOf[W](reflect.ValueOf(&h).Elem().Field(0)), partial)
			if err != nil {
				return warnings, err
			}
			return withUnread(warnings, up().Convert(&h, n)), nil
		},
	}
}

// valueOf points at the W in a field of type W or *W, making one if need be.
func valueOf[W any](field reflect.Value) *W {
	if field.Kind() != reflect.Pointer {
		return field.Addr().Interface().(*W)
	}
	if field.IsNil() {
		field.Set(reflect.ValueOf(new(W)))
	}
	return field.Interface().(*W)
}

// withUnread warns of the fields that were read but have no neutral form.
func withUnread(warnings, lost []string) []string {
	for _, path := range lost {
		warnings = append(warnings, path+": has no version-neutral form, ignored")
	}
	return warnings
}

func decode[T any](p *asn.Plan, b []byte, into *T, partial bool) ([]string, error) {
	if partial {
		return asn.DecodePart(p, b, into)
	}
	return asn.Decode(p, b, into)
}

// encode writes an empty list, string or CHOICE by leaving it out, if it is
// optional: that is what an absent one is read as.
func encode[T any](plan *asn.Plan, dst []byte, value *T, p presence) ([]byte, error) {
	out, err := asn.Append(plan, dst, value)
	if err != nil && p == optional && plan.Kind != asn.Sequence {
		if v := reflect.ValueOf(*value); v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0 {
			return dst, nil
		}
	}
	return out, err
}

// append writes n, which may be nil. It returns dst as it was if it fails.
func (f *form[N]) append(dst []byte, n *N) (out []byte, lost []string, err error) {
	switch {
	case n == nil && f.presence == required:
		err = errNoParameter
	case n == nil, f.plan == nil && f.down == nil:
		return dst, nil, nil
	case f.down == nil:
		out, err = encode(f.plan(), dst, n, f.presence)
	default:
		held := *n // so that n escapes only on this path
		if out, lost, err = f.down(dst, &held); len(lost) == 0 {
			lost = nil
		}
	}
	if err != nil {
		return dst, lost, err
	}
	return out, lost, nil
}

// parse reads b, which may be empty. If partial, mandatory fields may be missing.
func (f *form[N]) parse(b []byte, into *N, partial bool) (warnings []string, err error) {
	if len(b) > 0 && f.plan != nil && f.up == nil {
		return decode(f.plan(), b, into, partial)
	}
	var n N
	switch {
	case len(b) == 0 && f.presence == required && !partial:
		err = errNoParameter
	case len(b) == 0:
	case f.plan == nil:
		warnings = []string{"this version has no parameter here; it is ignored"}
	default:
		held := new(N)
		warnings, err = f.up(b, held, partial)
		n = *held
	}
	*into = n
	return warnings, err
}

// translate carries an encoding from one version to another.
func (p *parameter[N]) translate(b []byte, from, to int) (out []byte, lost []string, err error) {
	source, target := &p[from-1], &p[to-1]
	var n N
	if _, err := source.parse(b, &n, false); err != nil {
		return nil, nil, err
	}
	if len(b) == 0 && target.presence != required {
		return nil, nil, nil
	}
	out, lost, err = target.append(nil, &n)
	if to == syntaxes {
		lost = append(lost, olderFields(reflect.ValueOf(&n), "")...)
	}
	return out, lost, err
}

// olderFields names the fields set in a neutral value that only versions 1 and
// 2 have. Writing version 3 does not stop to look for them.
func olderFields(v reflect.Value, path string) (paths []string) {
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct {
		return nil
	}
	for field, value := range v.Fields() {
		words := strings.Fields(field.Tag.Get("asn"))
		switch {
		case len(words) == 0 || value.IsZero():
		case slices.Contains(words, "nowire"):
			paths = append(paths, asn.JoinPath(path, words[0]))
		default:
			paths = append(paths, olderFields(value, asn.JoinPath(path, words[0]))...)
		}
	}
	return paths
}

// describe gives the tools the parameter's syntaxes in the versions that have it.
func (p *parameter[N]) describe(name string, part mapwire.Part, in func(Version) bool) *mapwire.Parameter {
	d := &mapwire.Parameter{Name: name, Part: part, Translate: p.translate}
	for i := range p {
		if !in(Version(i + 1)) {
			continue
		}
		plan := p[i].plan
		if plan == nil {
			plan = func() *asn.Plan { return nil }
		}
		d.Syntaxes[i] = &mapwire.Syntax{Name: name, Part: part, Version: i + 1, Presence: p[i].presence, Plan: plan}
	}
	return d
}
