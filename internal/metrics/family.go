package metrics

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
)

const (
	// MaxSeries is how many combinations of labels one metric holds. Further ones
	// are counted together, with every label set to "overflow".
	MaxSeries = 2000
	overflow  = "overflow"
)

// key is a combination of labels in the form that is cheapest to look up.
type key interface {
	comparable
	labels() []string
}

// vector is a Prometheus metric whose series are of type S.
type vector[S any] interface {
	prometheus.Collector
	WithLabelValues(...string) S
}

// family is a metric with a bounded number of series. Finding one that exists
// takes no lock and allocates nothing.
type family[K key, S any] struct {
	vector[S]
	width  int // the number of labels
	series atomic.Pointer[map[K]S]
	grow   sync.Mutex
}

func newFamily[K key, S any](v vector[S], labels []string) *family[K, S] {
	f := &family[K, S]{vector: v, width: len(labels)}
	f.series.Store(&map[K]S{})
	return f
}

func counters[K key](name, help string, labels ...string) *family[K, prometheus.Counter] {
	return newFamily[K, prometheus.Counter](prometheus.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels), labels)
}

func (f *family[K, S]) at(k K) S {
	if s, ok := (*f.series.Load())[k]; ok {
		return s
	}
	return f.add(k)
}

func (f *family[K, S]) add(k K) S {
	f.grow.Lock()
	defer f.grow.Unlock()
	old := *f.series.Load()
	if s, ok := old[k]; ok {
		return s
	}
	if len(old) >= MaxSeries {
		return f.WithLabelValues(slices.Repeat([]string{overflow}, f.width)...)
	}
	grown := maps.Clone(old)
	grown[k] = f.WithLabelValues(k.labels()...)
	f.series.Store(&grown)
	return grown[k]
}
