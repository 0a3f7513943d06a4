//go:build interop && linux

package rig

import (
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"mapsim/interop/rig/agent"
)

// Machine runs commands: it is the host side or a guest.
type Machine struct {
	rig      *Rig
	name     string
	number   int // the last part of its addresses
	requests *json.Encoder

	mu        sync.Mutex
	processes []*Process // by ID
}

// IP is the machine's IPv4 address on p.
func (m *Machine) IP(p Path) string { return fmt.Sprintf("%s.%d", subnets[p], m.number) }

// IPv6 is the machine's IPv6 address on p, without brackets.
func (m *Machine) IPv6(p Path) string { return fmt.Sprintf("2001:db8:%d::%d", p+1, m.number) }

// mac never changes, so that neighbours' caches stay right.
func (m *Machine) mac(p Path) string { return fmt.Sprintf("02:00:00:00:%02x:%02x", int(p), m.number) }

// addressScript brings a device up on p. It answers ARP only for that device's
// address, which keeps the paths apart.
func (m *Machine) addressScript(p Path, device string) string {
	return fmt.Sprintf(`echo 1 >/proc/sys/net/ipv4/conf/%[1]s/arp_ignore
echo 0 >/proc/sys/net/ipv6/conf/%[1]s/accept_dad
ip address add %[2]s/24 dev %[1]s
ip address add %[3]s/64 dev %[1]s nodad
ip link set %[1]s up
`, device, m.IP(p), m.IPv6(p))
}

// attach connects the machine to its agent.
func (m *Machine) attach(requests io.Writer, events io.Reader) {
	m.requests = json.NewEncoder(requests)
	go func() {
		for decoder := json.NewDecoder(events); ; {
			var e agent.Event
			if decoder.Decode(&e) != nil {
				return
			}
			m.mu.Lock()
			p := m.processes[e.ID]
			m.mu.Unlock()
			p.record(e)
		}
	}()
}

// Start runs a command in the background, until the test ends at the latest.
// To set variables, begin it with "env".
func (m *Machine) Start(args ...string) *Process {
	tb := m.rig.tb
	tb.Helper()
	p := m.start(args)
	tb.Cleanup(func() {
		if tb.Failed() {
			tb.Logf("%v\n%s", p, p.Output())
		}
	})
	return p
}

func (m *Machine) start(args []string) *Process {
	m.rig.tb.Helper()
	m.mu.Lock()
	p := &Process{machine: m, id: len(m.processes), args: args, changed: make(chan struct{}, 1)}
	m.processes = append(m.processes, p)
	m.mu.Unlock()
	m.rig.check(m.requests.Encode(agent.Request{ID: p.id, Args: args, Dir: m.rig.Dir}))
	return p
}

// Run returns a command's standard output, and fails the test unless it exits 0.
func (m *Machine) Run(args ...string) string {
	m.rig.tb.Helper()
	p := m.start(args)
	if status := p.Wait(); status != 0 {
		m.rig.tb.Fatalf("%v: exit status %d\n%s", p, status, p.Output())
	}
	return p.Stdout()
}

// Try returns a command's standard output and standard error, and its exit status.
func (m *Machine) Try(args ...string) (output string, status int) {
	m.rig.tb.Helper()
	p := m.start(args)
	status = p.Wait()
	return p.Output(), status
}

// Shell is Run for a script, which stops at its first failure.
func (m *Machine) Shell(script string) string {
	m.rig.tb.Helper()
	return m.Run("sh", "-ec", script)
}
