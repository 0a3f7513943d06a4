package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// licencesFile holds the terms of everything that is linked into the programs.
const licencesFile = "LICENSES.txt"

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|.*-licen[cs]e)([-.].*)?$`)

// output runs a program with more variables, and returns what it prints.
func output(env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), env...)
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s %s: %w\n%s", program, args[0], err, exit.Stderr)
	}
	return string(out), err
}

// build puts the static programs and their licences in dir.
func build(p platform, version, dir string) error {
	system, arch := p.split()
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}
	_, err := output(env, "go", "build", "-trimpath", "-buildvcs=false",
		"-ldflags", "-s -w -X mapsim/internal/cli.release="+version, "-o", dir+string(filepath.Separator), "./cmd/...")
	if err != nil {
		return err
	}
	modules, err := output(env, "go", "list", "-buildvcs=false", "-deps", "-f", "{{with .Module}}{{.Path}}\t{{.Dir}}{{end}}", "./cmd/...")
	if err != nil {
		return err
	}
	root, err := output(nil, "go", "env", "GOROOT")
	if err != nil {
		return err
	}
	text, err := licences(modules + "Go\t" + root)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, licencesFile), text, 0o666)
}

// licences joins the licence files of the modules in a list, each line of which
// is a name, a tab and a directory. A module that has none is an error.
func licences(list string) ([]byte, error) {
	var text []byte
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(list, "\n"))) {
		module, dir, ok := strings.Cut(strings.TrimSpace(line), "\t")
		if !ok {
			continue
		}
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
			return e.IsDir() || !licenceName.MatchString(e.Name()) || filepath.Ext(e.Name()) == ".go"
		})
		if len(entries) == 0 {
			return nil, fmt.Errorf("%s has no licence file in %s", module, dir)
		}
		for _, entry := range entries {
			terms, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "==== %s: %s ====\n\n%s\n", module, entry.Name(), terms)
		}
	}
	return text, nil
}
