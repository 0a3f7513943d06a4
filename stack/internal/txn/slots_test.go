package txn

import (
	"math/rand/v2"
	"testing"
)

func TestSlotsAgreeWithAMapAcrossTheWrapOfIDs(t *testing.T) {
	var slots Slots[int]
	slots.Remove(slots.Add(new(0)))
	slots.last = 1<<32 - 5000
	open, given, random := map[uint32]*int{}, map[uint32]bool{}, rand.New(rand.NewPCG(1, 2))
	var ids []uint32
	for step := range 20_000 {
		if len(ids) == 0 || random.IntN(100) < 55 {
			id := slots.Add(&step)
			if given[id] {
				t.Fatalf("ID %08x was given twice", id)
			}
			open[id], given[id], ids = &step, true, append(ids, id)
			continue
		}
		i := random.IntN(len(ids))
		slots.Remove(ids[i])
		delete(open, ids[i])
		ids[i], ids = ids[len(ids)-1], ids[:len(ids)-1]
	}
	for id := range given {
		if slots.Get(id) != open[id] || slots.Get(id^1<<31) != nil {
			t.Fatalf("ID %08x, or a stranger in its slot, has the wrong value", id)
		}
	}
	count := 0
	for range slots.All {
		count++
	}
	if count != len(open) || slots.Len() != len(open) {
		t.Errorf("%d yielded and %d counted, want %d", count, slots.Len(), len(open))
	}
}
