//go:build interop && linux

// Package agent runs commands on one machine of the rig for a test that is
// outside it. Requests and events are JSON values on one byte stream.
package agent

import (
	"encoding/json"
	"io"
	"os/exec"
	"sync"
	"syscall"
)

// Port is where a guest's agent waits for the test.
const Port = "7000"

// Request starts the command Args under a new ID, or signals the one that has it.
type Request struct {
	ID     int
	Args   []string
	Dir    string
	Signal syscall.Signal
}

// Event is output from a command, or its end.
type Event struct {
	ID             int
	Stdout, Stderr []byte
	Exited         bool
	// Status is -1 after a signal, and 127 if the command could not start.
	Status int
}

type server struct {
	mu      sync.Mutex
	events  *json.Encoder
	running map[int]int // process group by ID
}

// Serve obeys requests until they end, then kills what it started.
func Serve(requests io.Reader, events io.Writer) {
	s := &server{events: json.NewEncoder(events), running: map[int]int{}}
	var commands sync.WaitGroup
	for decoder := json.NewDecoder(requests); ; {
		var r Request
		if decoder.Decode(&r) != nil {
			break
		}
		if r.Signal != 0 {
			s.signal(r.Signal, func(id int) bool { return id == r.ID })
		} else {
			s.start(r, &commands)
		}
	}
	s.signal(syscall.SIGKILL, func(int) bool { return true })
	commands.Wait()
}

func (s *server) signal(signal syscall.Signal, chosen func(id int) bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for id, group := range s.running {
		if chosen(id) {
			_ = syscall.Kill(-group, signal)
		}
	}
}

func (s *server) start(r Request, commands *sync.WaitGroup) {
	cmd := exec.Command(r.Args[0], r.Args[1:]...)
	cmd.Dir = r.Dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Stdout = writerFunc(func(b []byte) { s.emit(Event{ID: r.ID, Stdout: b}) })
	cmd.Stderr = writerFunc(func(b []byte) { s.emit(Event{ID: r.ID, Stderr: b}) })
	if err := cmd.Start(); err != nil {
		s.emit(Event{ID: r.ID, Stderr: []byte(err.Error()), Exited: true, Status: 127})
		return
	}
	s.mu.Lock()
	s.running[r.ID] = cmd.Process.Pid
	s.mu.Unlock()
	commands.Go(func() {
		_ = cmd.Wait() // the status says it all
		s.emit(Event{ID: r.ID, Exited: true, Status: cmd.ProcessState.ExitCode()})
	})
}

func (s *server) emit(e Event) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if e.Exited {
		delete(s.running, e.ID)
	}
	_ = s.events.Encode(e) // if the test has gone, so will the requests
}

type writerFunc func([]byte)

func (f writerFunc) Write(b []byte) (int, error) {
	f(b)
	return len(b), nil
}
