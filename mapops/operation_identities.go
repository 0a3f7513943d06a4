package mapops

import "reflect"

// identityDepth is how far below the top of an argument its subscriber may be
// named: cancelLocation has identity.imsi-WithLMSI.imsi.
const identityDepth = 3

// Identities returns the IMSI and MSISDN that an argument names, where it does.
// An argument that cannot be read names what stands before the fault, or nothing.
func (o *Operation) Identities(v Version, arg []byte) (imsi, msisdn string) {
	if !o.versions.has(v) {
		return "", ""
	}
	value := o.arg[0].newValue()
	_, _ = o.arg[syntaxIndex(v)].parse(arg, value.UnsafePointer(), true) // a faulty argument is still worth naming in a log
	switch whole := value.Interface().(type) {
	case *IMSI:
		return string(*whole), ""
	case *Address:
		return "", whole.Digits
	}
	findIdentities(value, identityDepth, &imsi, &msisdn)
	return imsi, msisdn
}

// findIdentities fills in those of imsi and msisdn that are still empty.
func findIdentities(v reflect.Value, depth int, imsi, msisdn *string) {
	if v = reflect.Indirect(v); v.Kind() != reflect.Struct || depth == 0 {
		return
	}
	for i := range v.NumField() {
		switch field := v.Field(i); field.Type() {
		case reflect.TypeFor[IMSI]():
			if *imsi == "" && v.Type().Field(i).Name == "IMSI" {
				*imsi = field.String()
			}
		case reflect.TypeFor[Address]():
			if digits := field.Field(0).String(); *msisdn == "" && digits != "" && v.Type().Field(i).Name == "MSISDN" {
				*msisdn = digits
			}
		default:
			findIdentities(field, depth-1, imsi, msisdn)
		}
	}
}
