package subscriber

import (
	"math/rand/v2"
	"testing"
)

func TestNumberMapAgreesWithBuiltInMap(t *testing.T) {
	random, want := rand.New(rand.NewPCG(7, 8)), map[number]uint32{}
	var m numberMap
	for step := range uint32(50_000) {
		key := number(random.Uint32N(2 + step/10))
		value, ok := m.get(key)
		if wantValue, wantOK := want[key]; ok != wantOK || ok && value != wantValue {
			t.Fatalf("step %d: key %d gives %d, %t; want %d, %t", step, key, value, ok, wantValue, wantOK)
		}
		if key == 0 || random.IntN(3) == 0 {
			m.remove(key)
			delete(want, key)
		} else {
			m.put(key, step)
			want[key] = step
		}
	}
}
