package mapops_test

import (
	"bytes"
	"testing"

	m "mapsim/mapops"
)

func TestContextOIDs(t *testing.T) {
	if got := m.NetworkLocUpContext.AppendOID(nil, 2); !bytes.Equal(got, wire("04000001000102")) {
		t.Errorf("networkLocUp v2 is %x", got)
	}
	if c, v, ok := m.ParseContextOID(wire("04000001006309")); !ok || c != 99 || v != 9 || c.String() != "context(99)" {
		t.Errorf("an unknown context must be read so that it can be refused: %v v%d, %v", c, v, ok)
	}
	for _, other := range []string{"", "040000010001", "04000001003201ff", "04000001150304", "04000001000100", "04000001008103"} {
		if c, v, ok := m.ParseContextOID(wire(other)); ok {
			t.Errorf("%s is taken for %v v%d", other, c, v)
		}
	}
	for _, c := range m.Contexts() {
		if named, _ := m.ContextByName(c.String() + "Context"); named != c || c.ResponderSSN() == 0 {
			t.Errorf("%v: found as %v, SSN %d", c, named, c.ResponderSSN())
		}
	}
}

func TestContextAt(t *testing.T) {
	for _, c := range []struct {
		from m.Context
		v    m.Version
		want m.Context // 0 for none
	}{
		{1, 1, 1}, {1, 4, 1}, {1, 5, 0}, {1, 0, 0}, {25, 1, 21}, {25, 2, 25}, {15, 1, 14}, {19, 1, 18},
		{18, 3, 0}, {18, 4, 0}, {27, 1, 0}, {33, 4, 33}, {33, 2, 0}, {12, 3, 0}, {200, 3, 0},
	} {
		if got, ok := c.from.At(c.v); got != c.want || ok != (c.want != 0) {
			t.Errorf("%v at v%d is %v, %v; want %v", c.from, c.v, got, ok, c.want)
		}
	}
}

// The table is that of TS 29.002 clause 15.2.
func TestV1Context(t *testing.T) {
	want := map[int]m.Context{2: 1, 3: 2, 4: 3, 7: 16, 8: 16, 9: 14, 22: 5, 28: 11, 37: 10, 43: 13,
		45: 20, 46: 21, 47: 20, 48: 24, 49: 23, 50: 17, 51: 17, 54: 18}
	for opcode := -1; opcode < 300; opcode++ {
		if got, ok := m.V1Context(opcode, nil); got != want[opcode] || ok != (got != 0) {
			t.Errorf("code %d opens %v, %v; want %v", opcode, got, ok, want[opcode])
		}
	}
	for requests, want := range map[string]m.Context{"0a{01}": 14, "0a{00} 0a{01}": 14, "0a{02}": 1, "0a{01} 0a{02}": 1} {
		if got, _ := m.V1Context(9, wire("30{80{IMSI} 30{"+requests+"}}")); got != want {
			t.Errorf("sendParameters for %s opens %v, want %v", requests, got, want)
		}
	}
}

func TestLookup(t *testing.T) {
	for _, c := range []struct {
		context m.Context
		v       m.Version
		code    int
		want    *m.Operation
	}{
		{21, 2, 46, m.ForwardSM.Operation}, {21, 3, 46, m.MOForwardSM.Operation}, {21, 4, 46, m.MOForwardSM.Operation},
		{25, 2, 46, m.ForwardSM.Operation}, {25, 3, 46, nil}, {25, 1, 46, nil}, {25, 2, 44, nil},
		{1, 1, 9, m.SendParameters.Operation}, {1, 2, 9, nil}, {1, 1, 57, nil}, {1, 3, 8, nil},
		{14, 1, 56, nil}, {20, 1, 63, nil}, {18, 4, 10, nil}, {1, 3, -1, nil}, {1, 3, 1000, nil},
	} {
		if got := m.Lookup(c.context, c.v, c.code); got != c.want {
			t.Errorf("code %d in %v v%d is %v, want %v", c.code, c.context, c.v, got, c.want)
		}
	}
	if initiator, responder := m.InsertSubscriberData.InvokedBy(m.NetworkLocUpContext, 3); initiator || !responder {
		t.Error("in a location update only the HLR inserts data")
	}
	if m.OperationByCode(46, 2) != m.ForwardSM.Operation || m.OperationByCode(46, 0) != m.MOForwardSM.Operation || m.OperationByCode(1, 3) != nil {
		t.Error("OperationByCode must prefer the version's operation, and then the newest")
	}
	indexes := map[int]bool{}
	for _, o := range m.Operations() {
		lowest, _ := o.Versions()
		if m.OperationByName(o.Name()) != o || m.Lookup(o.Context(), lowest, o.Code()) != o || indexes[o.Index()] || o.Index() >= len(m.Operations()) {
			t.Errorf("%v is not found by its name, code or index", o)
		}
		indexes[o.Index()] = true
	}
}
