//go:build interop && linux

// Package rig gives a test real Linux kernels with SCTP, on a network of their
// own. interop/run installs what it needs and runs the tests; they carry the
// build constraint "interop && linux".
//
// New makes a fresh network namespace, the host side, which has no link to the
// outside. Boot adds a guest. Every machine is on two separate paths:
//
//	           Primary                    Secondary
//	Host       192.0.2.1, 2001:db8:1::1   198.51.100.1, 2001:db8:2::1
//	1st guest  192.0.2.2, 2001:db8:1::2   198.51.100.2, 2001:db8:2::2
//	2nd guest  192.0.2.3, and so on
//
// The host side runs on the machine's own kernel. If that has no SCTP, sctp://
// there means a raw socket. A multihomed association needs two guests.
//
//	func TestMain(m *testing.M) { rig.Main(m) }
//
//	r := rig.New(t)
//	guest := r.Boot()
//	hlrsim := r.Build("./cmd/hlrsim")
//	hlr := guest.Start(hlrsim, "--listen", "sctp://"+guest.IP(rig.Primary)+":2905")
//	hlr.Await("listening")            // a regular expression over its output
//	out := r.Host.Run(program, args…) // fails the test unless it exits 0
//	guest.Cut(rig.Primary)            // silently, until Mend
//	hlr.Kill()
//
// Guests see the host's files read-only, so installed programs such as osmo-stp
// run there as they are. Commands start in Rig.Dir, which every machine may
// write; a guest's /run is private and suits a database better.
//
// Everything ends with the test, and a failed test logs each command's output.
// Only the goroutine of the test given to New may use a Rig, so a subtest makes
// its own; that takes a few seconds with user-mode Linux. With MAPSIM_RIG=qemu
// the guests are emulated, slower, and able to run programs built with -race.
package rig

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"mapsim/internal/testenv"
)

// Patience bounds every wait. It is generous, for emulated guests on busy hosts.
const Patience = 2 * time.Minute

// Path is one of the networks that join the machines.
type Path int

// The paths. Control carries the rig's own traffic, and is never cut.
const (
	Primary Path = iota
	Secondary
	Control
)

var (
	paths   = []Path{Primary, Secondary, Control}
	subnets = [...]string{Primary: "192.0.2", Secondary: "198.51.100", Control: "203.0.113"}
)

func (p Path) bridge() string { return fmt.Sprintf("path%d", p) }

// Rig is a network namespace and the guests in it.
type Rig struct {
	// Host runs commands in the namespace.
	Host *Machine
	// Dir is the directory that all machines share.
	Dir string

	tb        testing.TB
	agentd    string
	namespace string
	guests    int
	captures  int
}

// New makes the namespace. It skips the test if interop/run has not prepared
// this machine.
func New(tb testing.TB) *Rig {
	tb.Helper()
	if _, err := os.Stat(kernelDir()); err != nil || os.Geteuid() != 0 {
		testenv.Missing(tb, "root and a guest kernel: use interop/run")
	}
	// Not tb.TempDir: a socket's path must be short, and a kernel argument plain.
	dir, err := os.MkdirTemp("", "rig")
	r := &Rig{tb: tb, Dir: dir}
	r.check(err)
	tb.Cleanup(func() { r.check(os.RemoveAll(dir)) })
	r.agentd = r.Build("./interop/rig/agentd")
	r.startHost()
	script := "ip link set lo up\n"
	for _, p := range paths {
		script += "ip link add " + p.bridge() + " address " + r.Host.mac(p) + " type bridge mcast_snooping 0\n" + r.Host.addressScript(p, p.bridge())
	}
	r.Host.Shell(script)
	return r
}

func (r *Rig) startHost() {
	cmd := exec.Command(r.agentd)
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	requests, err := cmd.StdinPipe()
	r.check(err)
	events, err := cmd.StdoutPipe()
	r.check(err)
	r.check(cmd.Start())
	r.tb.Cleanup(func() { r.check(errors.Join(requests.Close(), cmd.Wait())) })
	r.namespace = fmt.Sprintf("/proc/%d/ns/net", cmd.Process.Pid)
	r.Host = &Machine{rig: r, name: "host", number: 1}
	r.Host.attach(requests, events)
}

func (r *Rig) check(err error) {
	r.tb.Helper()
	if err != nil {
		r.tb.Fatal("rig: ", err)
	}
}

// WriteFile puts a file in Dir and returns its path.
func (r *Rig) WriteFile(name, content string) string {
	r.tb.Helper()
	path := filepath.Join(r.Dir, name)
	r.check(os.WriteFile(path, []byte(content), 0o700))
	return path
}

// DialContext connects from the host side to a literal IP address and port. It
// fits http.Transport, and unlike the rest of Rig is safe on any goroutine.
func (r *Rig) DialContext(ctx context.Context, network, address string) (conn net.Conn, err error) {
	namespace, err := os.Open(r.namespace)
	if err != nil {
		return nil, err
	}
	defer func() { _ = namespace.Close() }()
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread() // never unlocked, so the thread is not used again
		if err = unix.Setns(int(namespace.Fd()), unix.CLONE_NEWNET); err == nil {
			conn, err = new(net.Dialer).DialContext(ctx, network, address)
		}
	}()
	<-done
	return conn, err
}
