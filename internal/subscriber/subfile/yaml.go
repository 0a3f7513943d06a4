package subfile

import (
	"errors"
	"slices"

	"gopkg.in/yaml.v3"

	"mapsim/internal/subscriber"
	"mapsim/internal/yamlfile"
)

func (r *reader) readYAML(text []byte) {
	file, err := yamlfile.Parse(r.File, text)
	if problems, ok := errors.AsType[*yamlfile.Problems](err); ok {
		r.Problems = *problems
		return
	} else if err != nil {
		r.fail(0, "%v", err)
		return
	}
	var document struct {
		Profiles    *yaml.Node   `yaml:"profiles"`
		Subscribers []*yaml.Node `yaml:"subscribers"`
	}
	if file.Root.Kind == yaml.SequenceNode {
		document.Subscribers = file.Root.Content
	} else if file.Decode(file.Root, &document); len(file.Root.Content) == 0 && file.Err() == nil {
		r.fail(0, "the file is empty; for no subscribers, write subscribers: []")
	}
	if document.Profiles != nil {
		r.readProfiles(file, document.Profiles)
	}
	for i, n := range document.Subscribers {
		var e subscriber.Entry
		if !r.decode(file, n, &e) {
			e.Services = subscriber.Services{}
		}
		if n.Kind == yaml.MappingNode {
			r.add(n.Line, &e)
		}
		r.progress(len(text)/len(document.Subscribers)*i, len(text))
	}
	r.adopt(file)
}

func (r *reader) readProfiles(file *yamlfile.File, profiles *yaml.Node) {
	if profiles.Kind != yaml.MappingNode && !yamlfile.IsNull(profiles) {
		r.Add(file.At(profiles), "profiles: expected a name with its services under it, for each profile")
	}
	for name, n := range yamlfile.Pairs(profiles) {
		var services subscriber.Services
		if !r.decode(file, n, &services) {
			services = subscriber.Services{}
		}
		r.AddProfile(name.Line, name.Value, services)
	}
}

// decode reads n, and has later faults placed at its keys. It reports whether
// all of n could be read.
func (r *reader) decode(file *yamlfile.File, n *yaml.Node, into any) bool {
	before := len(file.Errors) + file.Omitted
	file.Decode(n, into)
	r.Locate = func(key string) yamlfile.Pos {
		if value := yamlfile.Lookup(n, key); value != nil {
			return file.At(value)
		}
		return file.At(n)
	}
	return len(file.Errors)+file.Omitted == before
}

// adopt takes over the file's own problems. A value that could not be read is
// not also reported as missing.
func (r *reader) adopt(file *yamlfile.File) {
	later := r.Problems
	r.Problems = file.Problems
	r.Errors = slices.Clone(file.Errors)
	r.Omitted += later.Omitted
	for _, problem := range later.Errors {
		if !slices.ContainsFunc(file.Errors, func(p yamlfile.Problem) bool { return p.Pos == problem.Pos }) {
			r.Add(problem.Pos, "%s", problem.Message)
		}
	}
}
