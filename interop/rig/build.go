//go:build interop && linux

package rig

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"mapsim/internal/testenv"
)

// built holds the programs that one run of a package's tests shares.
var built struct {
	sync.Mutex
	dir string
}

// Main is the TestMain of a package that uses the rig.
func Main(m *testing.M) {
	var err error
	if built.dir, err = os.MkdirTemp("", "rig-programs"); err != nil {
		fmt.Fprintln(os.Stderr, "rig:", err)
		os.Exit(2)
	}
	status := m.Run()
	_ = os.RemoveAll(built.dir)
	os.Exit(status)
}

// Build compiles a main package, such as "./cmd/hlrsim", and returns its path.
func (r *Rig) Build(pkg string) string {
	r.tb.Helper()
	return r.compile(filepath.Base(pkg), "build", "-tags", "interop", pkg)
}

// BuildTest compiles a package's ordinary tests, to be run in a guest.
func (r *Rig) BuildTest(pkg string) string {
	r.tb.Helper()
	return r.compile(filepath.Base(pkg)+".test", "test", "-c", pkg)
}

func (r *Rig) compile(name, verb string, args ...string) string {
	r.tb.Helper()
	if built.dir == "" {
		r.tb.Fatal("rig: TestMain must call rig.Main")
	}
	built.Lock()
	defer built.Unlock()
	path := filepath.Join(built.dir, name)
	if _, err := os.Stat(path); err == nil {
		return path
	}
	cmd := exec.Command("go", append([]string{verb, "-o", path, "-ldflags", "-s"}, args...)...)
	cmd.Dir, cmd.Env = testenv.Root(r.tb), append(os.Environ(), "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		r.tb.Fatalf("rig: %v: %v\n%s", cmd, err, out)
	}
	return path
}
