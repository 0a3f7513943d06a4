package testenv

import (
	"encoding"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// Surface holds a part of the public surface, one fact a line, against its
// record in api/. A recorded line that is gone always fails. A new one fails
// until it is recorded, by running the test with TESTENV_RECORD=1.
func Surface(tb testing.TB, name string, lines []string) {
	tb.Helper()
	path := filepath.Join(Root(tb), "api", name)
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		tb.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	slices.Sort(recorded)
	lines = slices.Compact(slices.Sorted(slices.Values(lines)))
	for _, line := range absentFrom(lines, recorded) {
		tb.Errorf("api/%s promises what is gone or has changed: %s", name, line)
	}
	added := absentFrom(recorded, lines)
	if len(added) == 0 {
		return
	}
	if os.Getenv("TESTENV_RECORD") == "" {
		tb.Errorf("api/%s lacks these; if they are to be promised, run the test with TESTENV_RECORD=1:\n%s", name, strings.Join(added, "\n"))
		return
	}
	all := slices.Sorted(slices.Values(append(recorded, added...)))
	if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
		tb.Fatal(err)
	}
}

func absentFrom(sorted, lines []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool {
		_, found := slices.BinarySearch(sorted, line)
		return found
	})
}

// Keys lists the paths that a type has under a struct tag, "json" or "yaml",
// each after prefix. Under "json" each ends with the kind of its value.
func Keys(prefix string, t reflect.Type, tag string) []string { return keys(prefix, t, tag, nil) }

func keys(path string, t reflect.Type, tag string, within []reflect.Type) (lines []string) {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	leaf := func(kind string) []string {
		if tag == "json" {
			return []string{path + " " + kind}
		}
		return []string{path}
	}
	switch pointer := reflect.PointerTo(t); {
	case pointer.Implements(reflect.TypeFor[encoding.TextMarshaler]()), t.Kind() == reflect.String:
		return leaf("string")
	case pointer.Implements(reflect.TypeFor[json.Marshaler]()), t.Kind() == reflect.Interface,
		strings.HasPrefix(t.PkgPath(), "gopkg.in/"), slices.Contains(within, t):
		return leaf("value")
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		return keys(path+"[]", t.Elem(), tag, within)
	case t.Kind() == reflect.Map:
		return keys(path+".*", t.Elem(), tag, within)
	case t.Kind() == reflect.Bool:
		return leaf("boolean")
	case t.Kind() != reflect.Struct:
		return leaf("number")
	}
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get(tag), ",")
		switch {
		case name == "" && (field.Anonymous || strings.Contains(options, "inline")):
			lines = append(lines, keys(path, field.Type, tag, append(within, t))...)
		case name != "" && name != "-":
			lines = append(lines, keys(path+"."+name, field.Type, tag, append(within, t))...)
		}
	}
	if lines == nil {
		return leaf("value")
	}
	return lines
}
