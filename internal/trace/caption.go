package trace

import (
	"fmt"
	"strconv"
	"strings"

	"mapsim/internal/asn"
	"mapsim/internal/ber"
	"mapsim/mapops"
	"mapsim/stack/m3ua"
	"mapsim/stack/tcap"
)

// Tone says how a caption should stand out.
type Tone uint8

// The tones.
const (
	Plain    Tone = iota
	Answer        // a result
	Fallback      // a refused version, or the retry after it
	Trouble       // an error, reject, abort, returned or unreadable message
)

// Caption says in a few words what a message, or one of its components, does.
// Its text is safe to print on a terminal.
type Caption struct {
	Text string
	Tone Tone
}

// Captions returns a caption for each component, or one for the whole message.
func (m *Message) Captions() []Caption { return m.appendCaptions(nil) }

func (m *Message) appendCaptions(list []Caption) []Caption {
	switch {
	case m.Returned():
		return append(list, Caption{"returned: " + m.SCCP.Cause.String(), Trouble})
	case len(m.Components) > 0:
	case m.Err != nil:
		return append(list, Caption{"unreadable", Trouble})
	case m.TCAP != nil:
		return append(list, m.dialogueCaption())
	default:
		return append(list, Caption{Text: m.lowerCaption()})
	}
	for i := range m.Components {
		caption := m.Components[i].caption()
		if i == 0 && m.TCAP != nil && m.TCAP.Type == tcap.Begin {
			caption = m.withVersion(caption)
		}
		list = append(list, caption)
	}
	return list
}

func (m *Message) withVersion(c Caption) Caption {
	if d := &m.Dialogue; !d.Assumed && !d.Foreign {
		c.Text += " v" + strconv.Itoa(int(d.Version))
	}
	if from := m.Dialogue.FallbackFrom; from != 0 {
		return Caption{c.Text + ", down from v" + strconv.Itoa(int(from)), max(c.Tone, Fallback)}
	}
	return c
}

func (c *Component) caption() Caption {
	name := c.Name()
	var caption Caption
	switch c.Type {
	case tcap.Invoke:
		caption = Caption{name, Plain}
	case tcap.ReturnResultLast:
		caption = Caption{strings.TrimPrefix(name+" result", " "), Answer}
	case tcap.ReturnResultNotLast:
		caption = Caption{name + " result, more to come", Answer}
	case tcap.ReturnError:
		caption = Caption{"error: " + strings.TrimPrefix(name, "error "), Trouble}
	default:
		caption = Caption{"reject: " + c.Problem.String(), Trouble}
	}
	if c.MAP.Err != nil {
		return Caption{caption.Text + " (unreadable)", Trouble}
	}
	return caption
}

// dialogueCaption describes a message that has no components.
func (m *Message) dialogueCaption() Caption {
	t, d := m.TCAP, &m.TCAP.Dialogue
	switch {
	case d.Rejected && d.Diagnostic == tcap.ContextNotSupported:
		return Caption{m.refusal(), Fallback}
	case d.Rejected && d.Diagnostic == tcap.NoCommonDialoguePortion:
		return Caption{"refused: no common dialogue portion", Fallback}
	case d.Rejected:
		return Caption{"refused" + m.reason(), Trouble}
	case t.PAbort && t.Cause == tcap.IncorrectTransactionPortion && !m.FromInitiator && m.Dialogue.Version > 1:
		return Caption{"P-abort: " + t.Cause.String(), Fallback}
	case t.PAbort:
		return Caption{"P-abort: " + t.Cause.String(), Trouble}
	case t.Type == tcap.Abort:
		return Caption{"abort" + m.reason(), Trouble}
	case d.Kind == tcap.AARQ:
		if m.Dialogue.Foreign {
			return Caption{Text: "open " + contextName(d.Context)}
		}
		return m.withVersion(Caption{Text: "open " + m.Dialogue.Context.String()})
	case d.Kind == tcap.AARE:
		return Caption{"accept " + contextName(d.Context), Answer}
	}
	return Caption{Text: "empty " + t.Type.String()}
}

func (m *Message) refusal() string {
	named := m.TCAP.Dialogue.Context
	_, best, isMAP := mapops.ParseContextOID(named)
	if isMAP && best != m.Dialogue.Version {
		return "v" + strconv.Itoa(int(m.Dialogue.Version)) + " refused, peer offers v" + strconv.Itoa(int(best))
	}
	return "refused, peer names " + contextName(named)
}

// reason returns the cause in a MAP refusal or abort, after a colon.
func (m *Message) reason() string {
	if m.PDU.Value == nil {
		return ""
	}
	for v := range m.PDU.Value.All() {
		switch v.Plan.Kind {
		case asn.Enumerated:
			return ": " + v.Text()
		case asn.Null:
			return ": " + v.Name
		}
	}
	return ""
}

func contextName(oid []byte) string {
	if context, version, ok := mapops.ParseContextOID(oid); ok {
		return fmt.Sprintf("%v v%d", context, version)
	}
	return ber.FormatOID(oid)
}

// lowerCaption describes a message that does not reach TCAP.
func (m *Message) lowerCaption() string {
	switch {
	case m.Skipped != "":
		return "skipped: " + m.Skipped
	case m.Management != nil:
		return fmt.Sprintf("%v for SSN %d at PC %s", m.Management.Type, m.Management.SSN, m.pointCode(m3ua.PointCode(m.Management.PointCode)))
	case m.SCCP != nil:
		return fmt.Sprintf("%v segment, %d to come", m.SCCP.Type, m.SCCP.Segment.Remaining)
	case m.M3UA != nil:
		return strings.Join(append([]string{m.M3UA.Type.String()}, m3uaDetails(m.M3UA)...), ", ")
	}
	return ""
}

// m3uaDetails puts every parameter but the protocol data into words.
func m3uaDetails(m *m3ua.Message) []string {
	var words []string
	add := func(present bool, format string, values ...any) {
		if present {
			words = append(words, fmt.Sprintf(format, values...))
		}
	}
	add(m.Type == m3ua.ERR, "%v", m.ErrorCode)
	add(m.Type == m3ua.NTFY, "%v", m.Status)
	add(m.TrafficMode != 0, "%v", m.TrafficMode)
	add(m.ASPID.Set, "ASP identifier %d", m.ASPID.Value)
	add(m.NetworkAppearance.Set, "network appearance %d", m.NetworkAppearance.Value)
	for _, context := range m.RoutingContexts {
		add(true, "routing context %d", context)
	}
	for _, d := range m.Affected {
		add(true, "PC %v", d.PointCode)
		add(d.Mask != 0, "mask %d", d.Mask)
	}
	add(m.Concerned.Set, "concerning PC %d", m.Concerned.Value)
	add(m.Congestion.Set, "congestion level %d", m.Congestion.Value)
	add(m.Type == m3ua.DUPU, "user part %d: %v", m.User, m.Cause)
	for _, k := range m.RoutingKeys {
		add(true, "key %d for PC %v", k.LocalID, k.DPC.PointCode)
	}
	for _, r := range m.Registrations {
		add(true, "key %d: %v (routing context %d)", r.LocalID, r.Status, r.RoutingContext)
	}
	for _, d := range m.Deregistrations {
		add(true, "routing context %d: %v", d.RoutingContext, d.Status)
	}
	add(m.CorrelationID.Set, "correlation ID %d", m.CorrelationID.Value)
	add(len(m.Heartbeat) > 0, "data %.32x", m.Heartbeat)
	add(len(m.Diagnostic) > 0, "%d octets of diagnostic", len(m.Diagnostic))
	add(m.Info != "", "%q", m.Info)
	for _, p := range m.Unknown {
		add(true, "parameter %04x", p.Tag)
	}
	return words
}

// detail returns a value in brief, if it is an identity, a number, a text or a
// list of vectors.
func detail(v *asn.Value) (name, text string) {
	switch p := v.Plan; {
	case IsIMSI(v):
		return "imsi", v.Text()
	case p.Kind == asn.Address && v.Name == "":
		return "number", v.Text()
	case p.Kind == asn.Address:
		return v.Name, v.Text()
	case p.Hint >= asn.HintUSSD:
		if text, ok := v.TextAs(asn.FormText); ok {
			return "text", strconv.Quote(text)
		}
	case p.Kind == asn.List && len(v.Children) > 0 && v.Children[0].Child("rand") != nil:
		if v.Children[0].Child("sres") != nil {
			return "triplets", strconv.Itoa(len(v.Children))
		}
		return "vectors", strconv.Itoa(len(v.Children))
	}
	return "", ""
}
