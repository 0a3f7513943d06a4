package dialogue_test

import (
	"testing"

	"mapsim/internal/testenv"
)

var witness testenv.Witness

// overhear puts a TCAP message in a UDT for an HLR, by which Wireshark knows it for MAP.
func overhear(message []byte) {
	witness.Hear(append([]byte{9, 0, 3, 5, 7, 2, 0x42, 6, 2, 0x42, 7, byte(len(message))}, message...))
}

func TestWiresharkReadsTheAnswersToAbnormalInput(t *testing.T) {
	witness.Judge(t, testenv.Dissection{Protocol: "sccp", Words: []string{
		"p-abortCause: unrecognizedMessageType", "p-abortCause: unrecognizedTransactionID", "p-abortCause: resourceLimitation",
		"p-abortCause: badlyFormattedTransactionPortion", "p-abortCause: incorrectTransactionPortion",
		"abort-source: dialogue-service-provider", "no-common-dialogue-portion", "map-ProviderAbortReason: abnormalDialogue",
		"generalProblem: unrecognizedComponent", "generalProblem: mistypedComponent", "generalProblem: badlyStructuredComponent",
		"invokeProblem: duplicateInvokeID", "invokeProblem: unrecognizedLinkedID", "invokeProblem: unexpectedLinkedOperation",
		"returnResultProblem: unrecognizedInvokeID", "returnErrorProblem: unrecognizedInvokeID", "returnErrorProblem: returnErrorUnexpected",
		"returnResultProblem: mistypedParameter", "returnErrorProblem: unrecognizedError",
	}},
		TestFaultsThatEndAnOpenDialogue,
		TestFaultsThatADialogueOutlives,
		TestSecondAnswerToOurBeginIsAbortedAndTheFirstGoesOn,
		TestFirstReplyMustAcceptOurContext,
		TestNeedlessDialoguePortionAndAForeignErrorAreNotedAndTaken,
		TestSecondResultIsRejected,
		TestErrorForAnOperationThatHasNoneIsRejected,
		TestAnswersToOpenings,
		TestDialogueGoesOnAfterAnEmptyOpeningAndAnUnknownOperation,
		TestSilentInitiatorIsAborted,
		TestDialoguesBeyondTheLimitAreShed,
		TestFloodedDialogueIsAborted,
		TestBadAnswersAreRejected,
	)
}
