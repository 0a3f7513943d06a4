package transport

import (
	"sync"
	"time"
)

// acceptPause is the rest after a failed accept, as when descriptors run out.
const acceptPause = 50 * time.Millisecond

// listener is the queue of finished associations that every back end fills.
type listener struct {
	url     URL
	backend Backend
	local   Addr
	stop    func()

	mu     sync.Mutex // orders offer against Close
	ready  chan Conn
	closed chan struct{}
}

func newListener(u URL, backend Backend, local Addr, stop func()) *listener {
	u.Port = local.Port
	return &listener{url: u, backend: backend, local: local, stop: stop,
		ready: make(chan Conn, MaxPending), closed: make(chan struct{})}
}

func (l *listener) URL() URL         { return l.url }
func (l *listener) Local() Addr      { return l.local }
func (l *listener) Backend() Backend { return l.backend }

func (l *listener) Accept() (Conn, error) {
	select {
	case conn := <-l.ready:
		return conn, nil
	case <-l.closed:
		return nil, ErrClosed
	}
}

// offer queues conn for Accept, or aborts it if the queue is full or closed.
func (l *listener) offer(conn Conn) bool {
	l.mu.Lock()
	room := !isClosed(l.closed) && len(l.ready) < cap(l.ready)
	if room {
		l.ready <- conn
	}
	l.mu.Unlock()
	if !room {
		conn.Abort()
	}
	return room
}

// acceptFrom offers what a listening socket yields until Close.
func (l *listener) acceptFrom(accept func() (Conn, error)) {
	for {
		conn, err := accept()
		if err == nil {
			l.offer(conn)
			continue
		}
		select {
		case <-l.closed:
			return
		case <-time.After(acceptPause):
		}
	}
}

func (l *listener) Close() {
	l.mu.Lock()
	again := isClosed(l.closed)
	if !again {
		close(l.closed)
	}
	l.mu.Unlock()
	if again {
		return
	}
	l.stop()
	for {
		select {
		case conn := <-l.ready:
			conn.Abort()
		default:
			return
		}
	}
}

func isClosed(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
