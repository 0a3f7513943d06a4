package sccp

import "fmt"

// ReturnCause is why a message was returned undelivered.
type ReturnCause uint8

// The causes of Q.713 3.12.
const (
	NoTranslationForNature ReturnCause = iota
	NoTranslationForAddress
	SubsystemCongestion
	SubsystemFailure
	UnequippedUser
	MTPFailure
	NetworkCongestion
	Unqualified
	ErrorInMessageTransport
	ErrorInLocalProcessing
	CannotReassemble
	SCCPFailure
	HopCounterViolation
	SegmentationNotSupported
	SegmentationFailure
)

var causeNames = [...]string{
	"no translation for an address of such nature", "no translation for this specific address",
	"subsystem congestion", "subsystem failure", "unequipped user", "MTP failure", "network congestion",
	"unqualified", "error in message transport", "error in local processing",
	"destination cannot perform reassembly", "SCCP failure", "hop counter violation",
	"segmentation not supported", "segmentation failure",
}

// String returns the cause in the standard's words.
func (c ReturnCause) String() string {
	if int(c) < len(causeNames) {
		return causeNames[c]
	}
	return fmt.Sprintf("return cause %d", uint8(c))
}
