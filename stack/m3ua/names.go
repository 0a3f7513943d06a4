package m3ua

import "fmt"

// Type is a message's class (the high octet) and its type within the class.
type Type uint16

// The messages of RFC 4666 3.1.2.
const (
	ERR      Type = 0x0000
	NTFY     Type = 0x0001
	DATA     Type = 0x0101
	DUNA     Type = 0x0201
	DAVA     Type = 0x0202
	DAUD     Type = 0x0203
	SCON     Type = 0x0204
	DUPU     Type = 0x0205
	DRST     Type = 0x0206
	ASPUP    Type = 0x0301
	ASPDN    Type = 0x0302
	BEAT     Type = 0x0303
	ASPUPAck Type = 0x0304
	ASPDNAck Type = 0x0305
	BEATAck  Type = 0x0306
	ASPAC    Type = 0x0401
	ASPIA    Type = 0x0402
	ASPACAck Type = 0x0403
	ASPIAAck Type = 0x0404
	REGREQ   Type = 0x0901
	REGRSP   Type = 0x0902
	DEREGREQ Type = 0x0903
	DEREGRSP Type = 0x0904
)

// typeNames is indexed by class, then type.
var typeNames = [...][]string{
	0: {"ERR", "NTFY"},
	1: {1: "DATA"},
	2: {1: "DUNA", "DAVA", "DAUD", "SCON", "DUPU", "DRST"},
	3: {1: "ASPUP", "ASPDN", "BEAT", "ASPUP ACK", "ASPDN ACK", "BEAT ACK"},
	4: {1: "ASPAC", "ASPIA", "ASPAC ACK", "ASPIA ACK"},
	9: {1: "REG REQ", "REG RSP", "DEREG REQ", "DEREG RSP"},
}

// class returns the message class.
func (t Type) class() uint8 { return uint8(t >> 8) }

func (t Type) knownClass() bool { return int(t>>8) < len(typeNames) && typeNames[t>>8] != nil }

func (t Type) known() bool {
	return t.knownClass() && int(t&0xff) < len(typeNames[t>>8]) && typeNames[t>>8][t&0xff] != ""
}

// String returns the RFC's abbreviation, such as "ASPUP ACK".
func (t Type) String() string {
	if t.known() {
		return typeNames[t>>8][t&0xff]
	}
	return fmt.Sprintf("class %d type %d", t.class(), uint8(t))
}

// ErrorCode is the reason in an ERR.
type ErrorCode uint32

// The error codes of RFC 4666 3.8.1.
const (
	InvalidVersion            ErrorCode = 0x01
	UnsupportedMessageClass   ErrorCode = 0x03
	UnsupportedMessageType    ErrorCode = 0x04
	UnsupportedTrafficMode    ErrorCode = 0x05
	UnexpectedMessage         ErrorCode = 0x06
	ProtocolError             ErrorCode = 0x07
	InvalidStreamIdentifier   ErrorCode = 0x09
	RefusedManagementBlocking ErrorCode = 0x0d
	ASPIdentifierRequired     ErrorCode = 0x0e
	InvalidASPIdentifier      ErrorCode = 0x0f
	InvalidParameterValue     ErrorCode = 0x11
	ParameterFieldError       ErrorCode = 0x12
	UnexpectedParameter       ErrorCode = 0x13
	DestinationStatusUnknown  ErrorCode = 0x14
	InvalidNetworkAppearance  ErrorCode = 0x15
	MissingParameter          ErrorCode = 0x16
	InvalidRoutingContext     ErrorCode = 0x19
	NoConfiguredASForASP      ErrorCode = 0x1a
)

// String returns the reason in words.
func (c ErrorCode) String() string {
	return name(uint32(c), "error code", []string{
		InvalidVersion: "invalid version", UnsupportedMessageClass: "unsupported message class",
		UnsupportedMessageType: "unsupported message type", UnsupportedTrafficMode: "unsupported traffic mode",
		UnexpectedMessage: "unexpected message", ProtocolError: "protocol error",
		InvalidStreamIdentifier: "invalid stream identifier", RefusedManagementBlocking: "refused, management blocking",
		ASPIdentifierRequired: "ASP identifier required", InvalidASPIdentifier: "invalid ASP identifier",
		InvalidParameterValue: "invalid parameter value", ParameterFieldError: "parameter field error",
		UnexpectedParameter: "unexpected parameter", DestinationStatusUnknown: "destination status unknown",
		InvalidNetworkAppearance: "invalid network appearance", MissingParameter: "missing parameter",
		InvalidRoutingContext: "invalid routing context", NoConfiguredASForASP: "no configured AS for ASP",
	})
}

// TrafficMode is how the ASPs of an application server share its traffic.
type TrafficMode uint32

// The traffic modes.
const (
	Override TrafficMode = 1 + iota
	Loadshare
	Broadcast
)

// String returns "override", "loadshare" or "broadcast".
func (m TrafficMode) String() string {
	return name(uint32(m), "traffic mode", []string{1: "override", "loadshare", "broadcast"})
}

// Status is the news in a NTFY: its type in the high half, its information in the low.
type Status uint32

// The statuses of RFC 4666 3.8.2.
const (
	ASInactive               Status = 0x1_0002
	ASActive                 Status = 0x1_0003
	ASPending                Status = 0x1_0004
	InsufficientASPResources Status = 0x2_0001
	AlternateASPActive       Status = 0x2_0002
	ASPFailure               Status = 0x2_0003
)

var statusNames = map[Status]string{
	ASInactive: "AS inactive", ASActive: "AS active", ASPending: "AS pending",
	InsufficientASPResources: "insufficient ASP resources", AlternateASPActive: "alternate ASP active",
	ASPFailure: "ASP failure",
}

// String returns the status in words.
func (s Status) String() string {
	if text, ok := statusNames[s]; ok {
		return text
	}
	return fmt.Sprintf("status type %d information %d", s>>16, s&0xffff)
}

// UnavailableCause is why a DUPU says that a user part is unavailable.
type UnavailableCause uint16

// String returns the cause in words.
func (c UnavailableCause) String() string {
	return name(uint32(c), "cause", []string{"unknown", "unequipped remote user", "inaccessible remote user"})
}

// RegistrationStatus is the answer to a routing key. Zero is success.
type RegistrationStatus uint32

// The statuses that leave a routing key registered.
const (
	Registered        RegistrationStatus = 0
	AlreadyRegistered RegistrationStatus = 12
)

// String returns the status in words.
func (s RegistrationStatus) String() string {
	return name(uint32(s), "registration status", []string{
		"registered", "unknown error", "invalid DPC", "invalid network appearance", "invalid routing key",
		"permission denied", "cannot support unique routing", "routing key not currently provisioned",
		"insufficient resources", "unsupported routing key parameter", "unsupported or invalid traffic mode",
		"routing key change refused", "routing key already registered",
	})
}

// DeregistrationStatus is the answer to a deregistration. Zero is success.
type DeregistrationStatus uint32

// String returns the status in words.
func (s DeregistrationStatus) String() string {
	return name(uint32(s), "deregistration status", []string{
		"deregistered", "unknown error", "invalid routing context", "permission denied", "not registered",
		"ASP currently active for routing context",
	})
}

func name(value uint32, unknown string, names []string) string {
	if value < uint32(len(names)) && names[value] != "" {
		return names[value]
	}
	return fmt.Sprintf("%s %d", unknown, value)
}

// ParseError is a fault in a message, with the code of the ERR that answers it.
type ParseError struct {
	Code ErrorCode
	// Offset counts octets from the start of the message.
	Offset int
	Reason string
}

func (e *ParseError) Error() string { return fmt.Sprintf("m3ua: offset %d: %s", e.Offset, e.Reason) }

func faultf(code ErrorCode, offset int, format string, args ...any) error {
	return &ParseError{Code: code, Offset: offset, Reason: fmt.Sprintf(format, args...)}
}
