package admin

import (
	"cmp"
	"encoding"
	"encoding/json"
	"net/http"
	"path"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// object is a piece of the OpenAPI document, whose shape is the standard's.
type object = map[string]any

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

// describe returns the OpenAPI 3.1 description of routes.
func describe(routes []route) object {
	paths, types := object{}, schemas{}
	for _, r := range routes {
		name := strings.TrimSuffix(r.path, "{$}")
		if paths[name] == nil {
			paths[name] = object{}
		}
		paths[name].(object)[strings.ToLower(r.method)] = types.operation(r)
	}
	return object{
		"openapi":  "3.1.0",
		"info":     object{"title": "mapsim node API", "version": "1"},
		"security": []object{{}, {"token": []string{}}},
		"paths":    paths,
		"components": object{
			"schemas":         types,
			"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}},
		},
	}
}

// schemas holds the named types that a description refers to.
type schemas map[string]object

func (s schemas) operation(r route) object {
	success := object{"description": http.StatusText(r.status)}
	if r.reply != nil {
		success["content"] = s.content(r.reply)
	} else if r.media != "" {
		success["content"] = object{r.media: object{}}
	}
	op := object{
		"summary": r.summary,
		"tags":    []string{cmp.Or(string(r.role), "node")},
		"responses": object{
			strconv.Itoa(r.status): success,
			"default":              object{"description": "A refusal or a failure", "content": s.content(reflect.TypeFor[Error]())},
		},
	}
	if r.body != nil {
		op["requestBody"] = object{"content": s.content(r.body)}
	} else if r.upload {
		op["requestBody"] = object{"required": true, "content": object{"application/octet-stream": object{}}}
	}
	var parameters []object
	for _, match := range pathParameter.FindAllStringSubmatch(r.path, -1) {
		parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": object{"type": "string"}})
	}
	add := func(place string, list []parameter) {
		for _, p := range list {
			parameters = append(parameters, object{"name": p.name, "in": place, "description": p.description, "schema": object{"type": p.kind}})
		}
	}
	add("query", r.query)
	add("header", r.headers)
	if parameters != nil {
		op["parameters"] = parameters
	}
	return op
}

func (s schemas) content(t reflect.Type) object {
	return object{"application/json": object{"schema": s.of(t)}}
}

// of returns the JSON Schema of what encoding/json makes of t.
func (s schemas) of(t reflect.Type) object {
	switch pointer := reflect.PointerTo(t); {
	case t == reflect.TypeFor[time.Time]():
		return object{"type": "string", "format": "date-time"}
	case pointer.Implements(reflect.TypeFor[json.Marshaler]()):
		return object{}
	case pointer.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return object{"type": "string"}
	}
	switch t.Kind() {
	case reflect.Pointer:
		return s.of(t.Elem())
	case reflect.String:
		return object{"type": "string"}
	case reflect.Bool:
		return object{"type": "boolean"}
	case reflect.Float32, reflect.Float64:
		return object{"type": "number"}
	case reflect.Slice, reflect.Array:
		if t.Kind() == reflect.Slice && t.Elem() == reflect.TypeFor[byte]() {
			return object{"type": "string", "contentEncoding": "base64"}
		}
		return object{"type": []string{"array", "null"}, "items": s.of(t.Elem())}
	case reflect.Map:
		return object{"type": []string{"object", "null"}, "additionalProperties": s.of(t.Elem())}
	case reflect.Struct:
		return s.named(t)
	case reflect.Interface:
		return object{}
	}
	return object{"type": "integer"}
}

var notInName = regexp.MustCompile(`[\w/]*/|[^\w.]`)

func (s schemas) named(t reflect.Type) object {
	properties := object{}
	schema := object{"type": "object", "properties": properties}
	if t.Name() == "" {
		s.addFields(properties, t)
		return schema
	}
	name := path.Base(t.PkgPath()) + "." + notInName.ReplaceAllString(t.Name(), "")
	if s[name] == nil {
		s[name] = schema // first, in case t refers to itself
		s.addFields(properties, t)
	}
	return object{"$ref": "#/components/schemas/" + name}
}

func (s schemas) addFields(properties object, t reflect.Type) {
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		inner := field.Type
		if inner.Kind() == reflect.Pointer {
			inner = inner.Elem()
		}
		if name == "" && field.Anonymous && inner.Kind() == reflect.Struct {
			s.addFields(properties, inner)
		} else if name != "-" && field.IsExported() {
			properties[cmp.Or(name, field.Name)] = s.of(field.Type)
		}
	}
}
