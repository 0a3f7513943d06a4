package transport

import (
	"testing"

	"mapsim/internal/testenv"
)

var witness testenv.Witness

func TestWiresharkReadsTheAnswersToAbnormalInput(t *testing.T) {
	witness.Judge(t, testenv.Dissection{Protocol: "sctp", Args: []string{"-o", "sctp.checksum:CRC-32C"}, Words: []string{
		"Stale cookie error cause (Measure: 256 usec)", "Invalid stream identifier cause (SID: 65535)",
		"Missing parameter type: State cookie", "Unresolvable address cause (Hostname: a)", "Invalid mandatory parameter cause",
		"Unrecognized parameters cause", "Parameter type: Unrecognized parameter", "User initiated ABORT cause", "[Checksum Status: Good]",
	}},
		TestUnknownParametersOfAnInitAreReportedAsTheirTypeSays,
		TestAnswersToPacketsOfNoAssociation,
		TestStaleCookieEarnsAnErrorThatSaysByHowMuch,
		TestCallerAnswersEachKindOfInitAck,
		TestCallerEndsThePeersOldAssociationAndGivesUpOnAStaleCookie,
		TestDataOnAStreamNotAgreedIsAcknowledgedReportedAndDropped,
		TestFirstDataIsAcknowledgedAtOnce,
		TestBundledAbortIsJudgedByItsOwnTFlag,
		TestAbortsCarryTheirCauseBothWays,
	)
}
