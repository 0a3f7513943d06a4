package mapops

import (
	"testing"

	"mapsim/stack/sccp"
)

func TestSubsystemNumbersAreThoseOfSCCP(t *testing.T) {
	for ssn, want := range map[uint8]string{
		ssnHLR: "HLR", ssnVLR: "VLR", ssnMSC: "MSC", ssnEIR: "EIR", ssnSCF: "gsmSCF", ssnGGSN: "GGSN", ssnCSS: "CSS",
	} {
		if got := sccp.SubsystemName(ssn); got != want {
			t.Errorf("subsystem %d is %q, want %q", ssn, got, want)
		}
	}
}
