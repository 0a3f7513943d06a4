package txn

import "math/rand/v2"

// Slots gives out transaction IDs, and finds the value that each stands for. An
// ID's low bits are its slot, so nothing is hashed; IDs count up, passing over
// those whose slot is taken. The zero value is empty. It is not safe for
// concurrent use.
type Slots[T any] struct {
	slots []slot[T] // a power of two, at most half in use
	used  int
	last  uint32
}

type slot[T any] struct {
	id    uint32
	value *T
}

const leastSlots = 64

func (s *Slots[T]) at(id uint32) *slot[T] { return &s.slots[id&uint32(len(s.slots)-1)] }

// Len returns the number of IDs in use.
func (s *Slots[T]) Len() int { return s.used }

// Add returns a new ID for value, which must not be nil.
func (s *Slots[T]) Add(value *T) uint32 {
	if 2*s.used >= len(s.slots) {
		s.grow()
	}
	for s.last++; s.at(s.last).value != nil; {
		s.last++
	}
	*s.at(s.last) = slot[T]{s.last, value}
	s.used++
	return s.last
}

// grow needs no probing: IDs that differ in their low bits still do with one more.
func (s *Slots[T]) grow() {
	old := s.slots
	if old == nil {
		// A random start keeps a restarted node from reusing the IDs that its peers
		// still hold.
		s.last = rand.Uint32()
	}
	s.slots = make([]slot[T], max(leastSlots, 2*len(old)))
	for _, entry := range old {
		if entry.value != nil {
			*s.at(entry.id) = entry
		}
	}
}

// Get returns the value of an ID, or nil.
func (s *Slots[T]) Get(id uint32) *T {
	if s.used == 0 || s.at(id).id != id {
		return nil
	}
	return s.at(id).value
}

// Remove frees an ID that is in use.
func (s *Slots[T]) Remove(id uint32) {
	s.at(id).value = nil
	s.used--
}

// All yields every value.
func (s *Slots[T]) All(yield func(*T) bool) {
	for _, entry := range s.slots {
		if entry.value != nil && !yield(entry.value) {
			return
		}
	}
}
