package asn

// A nursery hands out the nodes of a tree that is being decoded from a few
// allocations, since one for each node would be most of the cost of a trace.
type nursery struct {
	batch int // how many nodes to allocate at once
	free  []Value
}

// usualChildren is the room that a node's first child makes for its siblings.
const usualChildren = 4

// add is [Value.add] for a decoder.
func (n *nursery) add(parent *Value, name string, p *Plan) *Value {
	last := len(parent.Children) - 1
	if last >= 0 && parent.Children[last].IsUnknown() {
		return parent.add(name, p)
	}
	if len(n.free) == 0 {
		n.free = make([]Value, n.batch)
	}
	child := &n.free[0]
	n.free = n.free[1:]
	child.Name, child.Plan, child.Offset, child.End, child.parent = name, p, NoOffset, NoOffset, parent
	if last < 0 {
		parent.Children = make([]*Value, 0, usualChildren)
	}
	parent.Children = append(parent.Children, child)
	return child
}
