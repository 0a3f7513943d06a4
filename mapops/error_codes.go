package mapops

// The errors of TS 29.002 clause 17.6.6 and GSM 09.02.
const (
	ErrUnknownSubscriber              ErrorCode = 1
	ErrUnknownBaseStation             ErrorCode = 2
	ErrUnknownMSC                     ErrorCode = 3
	ErrUnidentifiedSubscriber         ErrorCode = 5
	ErrAbsentSubscriberSM             ErrorCode = 6
	ErrUnknownEquipment               ErrorCode = 7
	ErrRoamingNotAllowed              ErrorCode = 8
	ErrIllegalSubscriber              ErrorCode = 9
	ErrBearerServiceNotProvisioned    ErrorCode = 10
	ErrTeleserviceNotProvisioned      ErrorCode = 11
	ErrIllegalEquipment               ErrorCode = 12
	ErrCallBarred                     ErrorCode = 13
	ErrForwardingViolation            ErrorCode = 14
	ErrCUGReject                      ErrorCode = 15
	ErrIllegalSSOperation             ErrorCode = 16
	ErrSSErrorStatus                  ErrorCode = 17
	ErrSSNotAvailable                 ErrorCode = 18
	ErrSSSubscriptionViolation        ErrorCode = 19
	ErrSSIncompatibility              ErrorCode = 20
	ErrFacilityNotSupported           ErrorCode = 21
	ErrOngoingGroupCall               ErrorCode = 22
	ErrInvalidTargetBaseStation       ErrorCode = 23
	ErrNoRadioResourceAvailable       ErrorCode = 24
	ErrNoHandoverNumberAvailable      ErrorCode = 25
	ErrSubsequentHandoverFailure      ErrorCode = 26
	ErrAbsentSubscriber               ErrorCode = 27
	ErrIncompatibleTerminal           ErrorCode = 28
	ErrShortTermDenial                ErrorCode = 29
	ErrLongTermDenial                 ErrorCode = 30
	ErrSubscriberBusyForMTSMS         ErrorCode = 31
	ErrSMDeliveryFailure              ErrorCode = 32
	ErrMessageWaitingListFull         ErrorCode = 33
	ErrSystemFailure                  ErrorCode = 34
	ErrDataMissing                    ErrorCode = 35
	ErrUnexpectedDataValue            ErrorCode = 36
	ErrPWRegistrationFailure          ErrorCode = 37
	ErrNegativePWCheck                ErrorCode = 38
	ErrNoRoamingNumberAvailable       ErrorCode = 39
	ErrTracingBufferFull              ErrorCode = 40
	ErrTargetCellOutsideGroupCallArea ErrorCode = 42
	ErrNumberOfPWAttemptsViolation    ErrorCode = 43
	ErrNumberChanged                  ErrorCode = 44
	ErrBusySubscriber                 ErrorCode = 45
	ErrNoSubscriberReply              ErrorCode = 46
	ErrForwardingFailed               ErrorCode = 47
	ErrORNotAllowed                   ErrorCode = 48
	ErrATINotAllowed                  ErrorCode = 49
	ErrNoGroupCallNumberAvailable     ErrorCode = 50
	ErrResourceLimitation             ErrorCode = 51
	ErrUnauthorizedRequestingNetwork  ErrorCode = 52
	ErrUnauthorizedLCSClient          ErrorCode = 53
	ErrPositionMethodFailure          ErrorCode = 54
	ErrUnknownOrUnreachableLCSClient  ErrorCode = 58
	ErrMMEventNotSupported            ErrorCode = 59
	ErrATSINotAllowed                 ErrorCode = 60
	ErrATMNotAllowed                  ErrorCode = 61
	ErrInformationNotAvailable        ErrorCode = 62
	ErrUnknownAlphabet                ErrorCode = 71
	ErrUSSDBusy                       ErrorCode = 72
)

var errorNames = [...]string{
	ErrUnknownSubscriber:              "unknownSubscriber",
	ErrUnknownBaseStation:             "unknownBaseStation",
	ErrUnknownMSC:                     "unknownMSC",
	ErrUnidentifiedSubscriber:         "unidentifiedSubscriber",
	ErrAbsentSubscriberSM:             "absentSubscriberSM",
	ErrUnknownEquipment:               "unknownEquipment",
	ErrRoamingNotAllowed:              "roamingNotAllowed",
	ErrIllegalSubscriber:              "illegalSubscriber",
	ErrBearerServiceNotProvisioned:    "bearerServiceNotProvisioned",
	ErrTeleserviceNotProvisioned:      "teleserviceNotProvisioned",
	ErrIllegalEquipment:               "illegalEquipment",
	ErrCallBarred:                     "callBarred",
	ErrForwardingViolation:            "forwardingViolation",
	ErrCUGReject:                      "cug-Reject",
	ErrIllegalSSOperation:             "illegalSS-Operation",
	ErrSSErrorStatus:                  "ss-ErrorStatus",
	ErrSSNotAvailable:                 "ss-NotAvailable",
	ErrSSSubscriptionViolation:        "ss-SubscriptionViolation",
	ErrSSIncompatibility:              "ss-Incompatibility",
	ErrFacilityNotSupported:           "facilityNotSupported",
	ErrOngoingGroupCall:               "ongoingGroupCall",
	ErrInvalidTargetBaseStation:       "invalidTargetBaseStation",
	ErrNoRadioResourceAvailable:       "noRadioResourceAvailable",
	ErrNoHandoverNumberAvailable:      "noHandoverNumberAvailable",
	ErrSubsequentHandoverFailure:      "subsequentHandoverFailure",
	ErrAbsentSubscriber:               "absentSubscriber",
	ErrIncompatibleTerminal:           "incompatibleTerminal",
	ErrShortTermDenial:                "shortTermDenial",
	ErrLongTermDenial:                 "longTermDenial",
	ErrSubscriberBusyForMTSMS:         "subscriberBusyForMT-SMS",
	ErrSMDeliveryFailure:              "sm-DeliveryFailure",
	ErrMessageWaitingListFull:         "messageWaitingListFull",
	ErrSystemFailure:                  "systemFailure",
	ErrDataMissing:                    "dataMissing",
	ErrUnexpectedDataValue:            "unexpectedDataValue",
	ErrPWRegistrationFailure:          "pw-RegistrationFailure",
	ErrNegativePWCheck:                "negativePW-Check",
	ErrNoRoamingNumberAvailable:       "noRoamingNumberAvailable",
	ErrTracingBufferFull:              "tracingBufferFull",
	ErrTargetCellOutsideGroupCallArea: "targetCellOutsideGroupCallArea",
	ErrNumberOfPWAttemptsViolation:    "numberOfPW-AttemptsViolation",
	ErrNumberChanged:                  "numberChanged",
	ErrBusySubscriber:                 "busySubscriber",
	ErrNoSubscriberReply:              "noSubscriberReply",
	ErrForwardingFailed:               "forwardingFailed",
	ErrORNotAllowed:                   "or-NotAllowed",
	ErrATINotAllowed:                  "ati-NotAllowed",
	ErrNoGroupCallNumberAvailable:     "noGroupCallNumberAvailable",
	ErrResourceLimitation:             "resourceLimitation",
	ErrUnauthorizedRequestingNetwork:  "unauthorizedRequestingNetwork",
	ErrUnauthorizedLCSClient:          "unauthorizedLCSClient",
	ErrPositionMethodFailure:          "positionMethodFailure",
	ErrUnknownOrUnreachableLCSClient:  "unknownOrUnreachableLCSClient",
	ErrMMEventNotSupported:            "mm-EventNotSupported",
	ErrATSINotAllowed:                 "atsi-NotAllowed",
	ErrATMNotAllowed:                  "atm-NotAllowed",
	ErrInformationNotAvailable:        "informationNotAvailable",
	ErrUnknownAlphabet:                "unknownAlphabet",
	ErrUSSDBusy:                       "ussd-Busy",
}
