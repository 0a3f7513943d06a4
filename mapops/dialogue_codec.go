package mapops

import "errors"

// ErrNoDialoguePDU says that user information holds nothing of MAP's.
var ErrNoDialoguePDU = errors.New("no MAP dialogue PDU in the user information")

// Append appends the PDU as the contents of TCAP's user information: one
// EXTERNAL that names MAP's dialogue syntax.
func (p *DialoguePDU) Append(dst []byte) ([]byte, error) { return dst, errPending }

// Parse reads the contents of TCAP's user information. It overwrites p, which
// does not alias b afterwards.
func (p *DialoguePDU) Parse(b []byte) (warnings []string, err error) { return nil, errPending }
