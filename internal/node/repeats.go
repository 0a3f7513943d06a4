package node

import (
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	// repeatWindow is how long a warning keeps its repeats out of the log.
	repeatWindow = 30 * time.Second
	// repeatBurst is how many warnings of one kind, each with another detail,
	// are logged in a window.
	repeatBurst = 5
	// maxRepeatKinds bounds the table, which starts afresh when it is full.
	maxRepeatKinds = 4096
)

type repeatKind struct{ link, layer, reason string }

type repeatState struct {
	since      time.Time
	shown      []string
	suppressed int
}

// repeats keeps the first warning of a kind visible by holding back the rest.
type repeats struct {
	mu    sync.Mutex
	kinds map[repeatKind]*repeatState
}

// admit reports whether to log a warning, and if so how many of its kind were
// held back since the last.
func (r *repeats) admit(kind repeatKind, detail string, now time.Time) (suppressed int, show bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	state := r.kinds[kind]
	if state == nil {
		if r.kinds == nil || len(r.kinds) == maxRepeatKinds {
			r.kinds = map[repeatKind]*repeatState{}
		}
		state = &repeatState{}
		r.kinds[kind] = state
	}
	if now.Sub(state.since) >= repeatWindow {
		state.since, state.shown = now, nil
	}
	if len(state.shown) == repeatBurst || slices.Contains(state.shown, detail) {
		state.suppressed++
		return 0, false
	}
	state.shown = append(state.shown, detail)
	suppressed, state.suppressed = state.suppressed, 0
	return suppressed, true
}

// forget makes the next warning about a layer of a link news again.
func (r *repeats) forget(link, layer string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.kinds, func(kind repeatKind, _ *repeatState) bool {
		return kind.link == link && kind.layer == layer
	})
}
