package event

// Journal counts what the MAP layer drops or tolerates, for a point's status.
// Reasons come from a small fixed set.
type Journal interface {
	Discard(link, reason, detail string)
	Notice(link, reason, detail string)
}

// Tap lets the simulators reach the bus of a stack.Config or stack.Point. Those
// embed it under a private name, so that events stay out of their public API.
type Tap struct {
	bus     *Bus
	journal Journal
}

// Tapped is a pointer to a struct that embeds a Tap.
type Tapped interface{ tap() *Tap }

func (t *Tap) tap() *Tap { return t }

// NewTap returns the tap of a point.
func NewTap(bus *Bus, journal Journal) Tap { return Tap{bus, journal} }

// Use makes the point that config describes publish on bus, not on one of its own.
func Use(config Tapped, bus *Bus) { config.tap().bus = bus }

// BusOf returns the bus of a point, or the one given to a config, if any.
func BusOf(t Tapped) *Bus { return t.tap().bus }

// JournalOf returns the journal of a point.
func JournalOf(point Tapped) Journal { return point.tap().journal }
