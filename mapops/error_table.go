package mapops

// errorForms holds the errors that have a parameter in some version.
var errorForms = map[ErrorCode]errorForm{
	ErrSystemFailure: errorWith(choiceInV3[ExtensibleSystemFailureParam, systemFailureP2, SystemFailureParam]()),
	ErrCallBarred:    errorWith(choiceInV3[ExtensibleCallBarredParam, callBarredP2, CallBarredParam]()),
	ErrSMDeliveryFailure: errorWithDefault(
		evolved[SMDeliveryFailureCause, smDeliveryFailureP2](required, required, required),
		&SMDeliveryFailureCause{SMEnumeratedDeliveryFailureCause: SMEquipmentProtocolError}),
	ErrRoamingNotAllowed: errorWith(
		wrappedInV3[RoamingNotAllowedParam, roamingNotAllowedP2](absent, required, required)),
	ErrCUGReject: errorWith(
		wrappedInV3[CUGRejectParam, cugRejectP2](absent, optional, optional)),
	ErrAbsentSubscriber: errorWith(
		wrappedInV3[AbsentSubscriberParam, absentSubscriberP2](optional, absent, optional)),
	ErrSSSubscriptionViolation: errorWith(
		wrappedInV3[SSSubscriptionViolationParam, subscriptionViolationP2](optional, absent, optional)),

	ErrSSErrorStatus:         errorWith(unchanged[SSStatus](optional)),
	ErrSSIncompatibility:     errorWith(unchanged[SSIncompatibilityCause](optional)),
	ErrPWRegistrationFailure: errorWith(unchanged[PWRegistrationFailureCause](required)),

	ErrUnknownSubscriber:              errorWith(addedInV3[UnknownSubscriberParam](optional)),
	ErrUnidentifiedSubscriber:         errorWith(addedInV3[UnidentifiedSubParam](optional)),
	ErrAbsentSubscriberSM:             errorWith(addedInV3[AbsentSubscriberSMParam](optional)),
	ErrIllegalSubscriber:              errorWith(addedInV3[IllegalSubscriberParam](optional)),
	ErrBearerServiceNotProvisioned:    errorWith(addedInV3[BearerServNotProvParam](optional)),
	ErrTeleserviceNotProvisioned:      errorWith(addedInV3[TeleservNotProvParam](optional)),
	ErrIllegalEquipment:               errorWith(addedInV3[IllegalEquipmentParam](optional)),
	ErrForwardingViolation:            errorWith(addedInV3[ForwardingViolationParam](optional)),
	ErrIllegalSSOperation:             errorWith(addedInV3[IllegalSSOperationParam](optional)),
	ErrSSNotAvailable:                 errorWith(addedInV3[SSNotAvailableParam](optional)),
	ErrFacilityNotSupported:           errorWith(addedInV3[FacilityNotSupParam](optional)),
	ErrOngoingGroupCall:               errorWith(addedInV3[OngoingGroupCallParam](optional)),
	ErrIncompatibleTerminal:           errorWith(addedInV3[IncompatibleTerminalParam](optional)),
	ErrShortTermDenial:                errorWith(addedInV3[ShortTermDenialParam](optional)),
	ErrLongTermDenial:                 errorWith(addedInV3[LongTermDenialParam](optional)),
	ErrSubscriberBusyForMTSMS:         errorWith(addedInV3[SubBusyForMTSMSParam](optional)),
	ErrMessageWaitingListFull:         errorWith(addedInV3[MessageWaitListFullParam](optional)),
	ErrDataMissing:                    errorWith(addedInV3[DataMissingParam](optional)),
	ErrUnexpectedDataValue:            errorWith(addedInV3[UnexpectedDataParam](optional)),
	ErrNoRoamingNumberAvailable:       errorWith(addedInV3[NoRoamingNbParam](optional)),
	ErrTracingBufferFull:              errorWith(addedInV3[TracingBufferFullParam](optional)),
	ErrTargetCellOutsideGroupCallArea: errorWith(addedInV3[TargetCellOutsideGCAParam](optional)),
	ErrNumberChanged:                  errorWith(addedInV3[NumberChangedParam](optional)),
	ErrBusySubscriber:                 errorWith(addedInV3[BusySubscriberParam](optional)),
	ErrNoSubscriberReply:              errorWith(addedInV3[NoSubscriberReplyParam](optional)),
	ErrForwardingFailed:               errorWith(addedInV3[ForwardingFailedParam](optional)),
	ErrORNotAllowed:                   errorWith(addedInV3[ORNotAllowedParam](optional)),
	ErrATINotAllowed:                  errorWith(addedInV3[ATINotAllowedParam](optional)),
	ErrNoGroupCallNumberAvailable:     errorWith(addedInV3[NoGroupCallNbParam](optional)),
	ErrResourceLimitation:             errorWith(addedInV3[ResourceLimitationParam](optional)),
	ErrUnauthorizedRequestingNetwork:  errorWith(addedInV3[UnauthorizedRequestingNetworkParam](optional)),
	ErrUnauthorizedLCSClient:          errorWith(addedInV3[UnauthorizedLCSClientParam](optional)),
	ErrPositionMethodFailure:          errorWith(addedInV3[PositionMethodFailureParam](optional)),
	ErrUnknownOrUnreachableLCSClient:  errorWith(addedInV3[UnknownOrUnreachableLCSClientParam](optional)),
	ErrMMEventNotSupported:            errorWith(addedInV3[MMEventNotSupportedParam](optional)),
	ErrATSINotAllowed:                 errorWith(addedInV3[ATSINotAllowedParam](optional)),
	ErrATMNotAllowed:                  errorWith(addedInV3[ATMNotAllowedParam](optional)),
	ErrInformationNotAvailable:        errorWith(addedInV3[InformationNotAvailableParam](optional)),
}

func (*ATINotAllowedParam) errorParam()                 {}
func (*ATMNotAllowedParam) errorParam()                 {}
func (*ATSINotAllowedParam) errorParam()                {}
func (*AbsentSubscriberParam) errorParam()              {}
func (*AbsentSubscriberSMParam) errorParam()            {}
func (*BearerServNotProvParam) errorParam()             {}
func (*BusySubscriberParam) errorParam()                {}
func (*CUGRejectParam) errorParam()                     {}
func (*DataMissingParam) errorParam()                   {}
func (*ExtensibleCallBarredParam) errorParam()          {}
func (*ExtensibleSystemFailureParam) errorParam()       {}
func (*FacilityNotSupParam) errorParam()                {}
func (*ForwardingFailedParam) errorParam()              {}
func (*ForwardingViolationParam) errorParam()           {}
func (*IllegalEquipmentParam) errorParam()              {}
func (*IllegalSSOperationParam) errorParam()            {}
func (*IllegalSubscriberParam) errorParam()             {}
func (*IncompatibleTerminalParam) errorParam()          {}
func (*InformationNotAvailableParam) errorParam()       {}
func (*LongTermDenialParam) errorParam()                {}
func (*MMEventNotSupportedParam) errorParam()           {}
func (*MessageWaitListFullParam) errorParam()           {}
func (*NoGroupCallNbParam) errorParam()                 {}
func (*NoRoamingNbParam) errorParam()                   {}
func (*NoSubscriberReplyParam) errorParam()             {}
func (*NumberChangedParam) errorParam()                 {}
func (*ORNotAllowedParam) errorParam()                  {}
func (*OngoingGroupCallParam) errorParam()              {}
func (*PWRegistrationFailureCause) errorParam()         {}
func (*PositionMethodFailureParam) errorParam()         {}
func (*ResourceLimitationParam) errorParam()            {}
func (*RoamingNotAllowedParam) errorParam()             {}
func (*SMDeliveryFailureCause) errorParam()             {}
func (*SSIncompatibilityCause) errorParam()             {}
func (*SSNotAvailableParam) errorParam()                {}
func (*SSStatus) errorParam()                           {}
func (*SSSubscriptionViolationParam) errorParam()       {}
func (*ShortTermDenialParam) errorParam()               {}
func (*SubBusyForMTSMSParam) errorParam()               {}
func (*TargetCellOutsideGCAParam) errorParam()          {}
func (*TeleservNotProvParam) errorParam()               {}
func (*TracingBufferFullParam) errorParam()             {}
func (*UnauthorizedLCSClientParam) errorParam()         {}
func (*UnauthorizedRequestingNetworkParam) errorParam() {}
func (*UnexpectedDataParam) errorParam()                {}
func (*UnidentifiedSubParam) errorParam()               {}
func (*UnknownOrUnreachableLCSClientParam) errorParam() {}
func (*UnknownSubscriberParam) errorParam()             {}
