package subscriber

func (c Category) String() string { return categories.name(c) }

// MarshalText returns the name.
func (c Category) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads a name in any case.
func (c *Category) UnmarshalText(text []byte) error { return categories.parse(c, text) }

func (t Teleservice) String() string { return teleservices.name(t) }

// MarshalText returns the name.
func (t Teleservice) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads a name in any case.
func (t *Teleservice) UnmarshalText(text []byte) error { return teleservices.parse(t, text) }

func (b BearerService) String() string { return bearerServices.name(b) }

// MarshalText returns the name.
func (b BearerService) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// UnmarshalText reads a name in any case.
func (b *BearerService) UnmarshalText(text []byte) error { return bearerServices.parse(b, text) }

func (g Group) String() string { return groups.name(g) }

// MarshalText returns the name.
func (g Group) MarshalText() ([]byte, error) { return []byte(g.String()), nil }

// UnmarshalText reads a name in any case.
func (g *Group) UnmarshalText(text []byte) error { return groups.parse(g, text) }

func (s SS) String() string { return supplementary.name(s) }

// MarshalText returns the name.
func (s SS) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads a name in any case.
func (s *SS) UnmarshalText(text []byte) error { return supplementary.parse(s, text) }

func (o ODB) String() string { return operatorBarrings.name(o) }

// MarshalText returns the name.
func (o ODB) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// UnmarshalText reads a name in any case.
func (o *ODB) UnmarshalText(text []byte) error { return operatorBarrings.parse(o, text) }
