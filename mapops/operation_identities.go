package mapops

// Identities returns the IMSI and MSISDN that an argument names, where it does.
// An argument that cannot be read names what stands before the fault, or nothing.
func (o *Operation) Identities(v Version, arg []byte) (imsi, msisdn string) {
	if !o.versions.has(v) || o.arg[syntaxIndex(v)].plan == nil {
		return "", ""
	}
	return o.arg[syntaxIndex(v)].plan().Identities(arg)
}
