package asn

import "bytes"

// DecodePartValue is [Plan.DecodeValue] for one part of a result that comes in
// several, which may lack mandatory fields.
func (p *Plan) DecodePartValue(b []byte) (v *Value, warnings []string, err error) {
	v = p.NewValue()
	warnings, err = decode(p, bytes.Clone(b), target{node: v}, true)
	return v, warnings, err
}
