package m3ua

// RoutingKey asks, in a REG REQ, for the traffic to one destination. Of a key
// that lists several destinations, Parse keeps the last.
type RoutingKey struct {
	// LocalID pairs the key with its Registration.
	LocalID           uint32
	RoutingContext    Optional
	TrafficMode       TrafficMode
	DPC               Destination
	NetworkAppearance Optional
	ServiceIndicators []byte
	OPCs              []Destination
}

// Registration answers one routing key in a REG RSP.
type Registration struct {
	LocalID        uint32
	Status         RegistrationStatus
	RoutingContext uint32
}

// Deregistration answers one routing context in a DEREG RSP.
type Deregistration struct {
	RoutingContext uint32
	Status         DeregistrationStatus
}

// keyFields holds the parameters nested in a routing key or in a result.
type keyFields struct {
	words    map[uint16]Optional
	services []byte
	origins  []Destination
}

var requiredInside = map[uint16][]uint16{
	tagRoutingKey:     {tagLocalKeyID, tagDPC},
	tagRegistration:   {tagLocalKeyID, tagRegistrationStatus},
	tagDeregistration: {tagRoutingContext, tagDeregistrationStatus},
}

func (m *Message) parseKeyManagement(tag uint16, list parameters) error {
	start := list.at
	f, err := parseKeyFields(&list)
	if err != nil {
		return err
	}
	for _, required := range requiredInside[tag] {
		if !f.words[required].Set {
			return faultf(MissingParameter, start, "the %s lacks its %s", tagName(tag), tagName(required))
		}
	}
	id, context := f.words[tagLocalKeyID].Value, f.words[tagRoutingContext]
	switch tag {
	case tagRoutingKey:
		m.RoutingKeys = append(m.RoutingKeys, RoutingKey{
			LocalID: id, RoutingContext: context, TrafficMode: TrafficMode(f.words[tagTrafficMode].Value),
			DPC: parseDestination(f.words[tagDPC].Value), NetworkAppearance: f.words[tagNetworkAppearance],
			ServiceIndicators: f.services, OPCs: f.origins,
		})
	case tagRegistration:
		status := RegistrationStatus(f.words[tagRegistrationStatus].Value)
		m.Registrations = append(m.Registrations, Registration{id, status, context.Value})
	default:
		status := DeregistrationStatus(f.words[tagDeregistrationStatus].Value)
		m.Deregistrations = append(m.Deregistrations, Deregistration{context.Value, status})
	}
	return nil
}

func parseKeyFields(list *parameters) (keyFields, error) {
	f := keyFields{words: map[uint16]Optional{}}
	for list.more() {
		tag, value, err := list.read()
		switch {
		case err != nil:
			return f, err
		case tag == tagServiceIndicators:
			f.services = append(f.services, value...)
		case tag == tagOPCList && isWords(value):
			f.origins = parseDestinations(f.origins, value)
		case len(value) == 4:
			f.words[tag] = Some(word(value))
		case tagNames[tag] != "":
			return f, list.badSize(tag, value)
		}
	}
	return f, nil
}

func (m *Message) appendKeyManagement(dst []byte) []byte {
	var start int
	for i := range m.RoutingKeys {
		dst = m.RoutingKeys[i].append(dst)
	}
	for _, r := range m.Registrations {
		dst, start = open(dst, tagRegistration)
		dst = appendWord(dst, tagLocalKeyID, r.LocalID)
		dst = appendWord(dst, tagRegistrationStatus, uint32(r.Status))
		dst = finish(appendWord(dst, tagRoutingContext, r.RoutingContext), start)
	}
	for _, d := range m.Deregistrations {
		dst, start = open(dst, tagDeregistration)
		dst = appendWord(dst, tagRoutingContext, d.RoutingContext)
		dst = finish(appendWord(dst, tagDeregistrationStatus, uint32(d.Status)), start)
	}
	return dst
}

func (k *RoutingKey) append(dst []byte) []byte {
	dst, start := open(dst, tagRoutingKey)
	dst = appendWord(dst, tagLocalKeyID, k.LocalID)
	dst = appendOptional(dst, tagRoutingContext, k.RoutingContext)
	dst = appendOptional(dst, tagTrafficMode, Optional{uint32(k.TrafficMode), k.TrafficMode != 0})
	dst = appendDestinations(dst, tagDPC, []Destination{k.DPC})
	dst = appendOptional(dst, tagNetworkAppearance, k.NetworkAppearance)
	if len(k.ServiceIndicators) > 0 {
		dst = appendOctets(dst, tagServiceIndicators, k.ServiceIndicators)
	}
	return finish(appendDestinations(dst, tagOPCList, k.OPCs), start)
}
