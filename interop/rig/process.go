//go:build interop && linux

package rig

import (
	"regexp"
	"strings"
	"sync"
	"syscall"
	"time"

	"mapsim/interop/rig/agent"
)

// Process is a command that a Machine has started.
type Process struct {
	machine *Machine
	id      int
	args    []string
	changed chan struct{}

	mu             sync.Mutex
	stdout, output []byte
	awaited        int // how much of output Await has passed
	exited         bool
	status         int
}

// String names the machine and the command.
func (p *Process) String() string { return p.machine.name + ": " + strings.Join(p.args, " ") }

func (p *Process) record(e agent.Event) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.stdout = append(p.stdout, e.Stdout...)
	p.output = append(append(p.output, e.Stdout...), e.Stderr...)
	p.exited, p.status = e.Exited, e.Status
	select {
	case p.changed <- struct{}{}:
	default:
	}
}

// Stdout is the standard output so far.
func (p *Process) Stdout() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return string(p.stdout)
}

// Output is the standard output and standard error so far.
func (p *Process) Output() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return string(p.output)
}

// Await waits for Output to match a regular expression, after the end of the
// last match, and returns the text that matched. It fails the test if the
// command exits first.
func (p *Process) Await(pattern string) (match string) {
	p.machine.rig.tb.Helper()
	re := regexp.MustCompile(pattern)
	p.until("output that matches "+pattern, func() bool {
		rest := p.output[p.awaited:]
		at := re.FindIndex(rest)
		if at != nil {
			match, p.awaited = string(rest[at[0]:at[1]]), p.awaited+at[1]
		}
		return at != nil
	})
	return match
}

// Skip makes Await ignore the output so far.
func (p *Process) Skip() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.awaited = len(p.output)
}

// Wait returns the exit status, which is -1 after a signal.
func (p *Process) Wait() int {
	p.machine.rig.tb.Helper()
	p.until("exit", func() bool { return p.exited })
	return p.status
}

// Signal signals the command and its children.
func (p *Process) Signal(signal syscall.Signal) {
	p.machine.rig.tb.Helper()
	p.machine.rig.check(p.machine.requests.Encode(agent.Request{ID: p.id, Signal: signal}))
}

// Kill ends the command with SIGKILL, and waits until it has gone.
func (p *Process) Kill() {
	p.machine.rig.tb.Helper()
	p.Signal(syscall.SIGKILL)
	p.Wait()
}

// until waits for a condition, which is tested under the lock.
func (p *Process) until(what string, met func() bool) {
	tb := p.machine.rig.tb
	tb.Helper()
	for deadline := time.After(Patience); ; {
		p.mu.Lock()
		ok, exited, status := met(), p.exited, p.status
		p.mu.Unlock()
		if ok {
			return
		}
		if exited {
			tb.Fatalf("%v: exit status %d, and no %s", p, status, what)
		}
		select {
		case <-p.changed:
		case <-deadline:
			tb.Fatalf("%v: no %s in %v", p, what, Patience)
		}
	}
}
