package mapops

// SendRoutingInfo asks the HLR where to route a call.
var SendRoutingInfo = define(Operation{
	code: 22, name: "sendRoutingInfo", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(LocationInfoRetrievalContext), opensV1: true,
	splits: span{3, 3},
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrUnknownSubscriber, ErrBearerServiceNotProvisioned, ErrTeleserviceNotProvisioned, ErrAbsentSubscriber,
		ErrCallBarred, ErrForwardingViolation).
		in(2, 3, ErrNumberChanged, ErrCUGReject).
		in(3, 3, ErrORNotAllowed, ErrBusySubscriber, ErrNoSubscriberReply),
},
	evolved[SendRoutingInfoArg, sendRoutingInfoArgP2](required, required, required),
	evolved[SendRoutingInfoRes, sendRoutingInfoResP2](required, required, required),
)

// ProvideRoamingNumber asks a VLR for a number to route a call to.
var ProvideRoamingNumber = define(Operation{
	code: 4, name: "provideRoamingNumber", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(RoamingNumberEnquiryContext), opensV1: true,
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrAbsentSubscriber, ErrNoRoamingNumberAvailable).
		in(3, 3, ErrORNotAllowed),
},
	evolved[ProvideRoamingNumberArg, provideRoamingNumberArgP2](required, required, required),
	wrappedInV3[ProvideRoamingNumberRes, provideRoamingNumberResP2](required, required, required),
)

// ResumeCallHandling hands a call back to the GMSC for forwarding.
var ResumeCallHandling = define(Operation{
	code: 6, name: "resumeCallHandling", versions: span{3, 4}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(CallControlTransferContext),
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue, ErrForwardingFailed, ErrORNotAllowed),
},
	unchanged[ResumeCallHandlingArg](required),
	unchanged[ResumeCallHandlingRes](optional),
)

// SetReportingState starts or stops monitoring a subscriber for call
// completion.
var SetReportingState = define(Operation{
	code: 73, name: "setReportingState", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in: byEither(ReportingContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrUnidentifiedSubscriber, ErrResourceLimitation),
},
	unchanged[SetReportingStateArg](required),
	unchanged[SetReportingStateRes](optional),
)

// StatusReport reports a monitored subscriber's state or a call's outcome.
var StatusReport = define(Operation{
	code: 74, name: "statusReport", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byEither(ReportingContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	unchanged[StatusReportArg](required),
	unchanged[StatusReportRes](optional),
)

// RemoteUserFree recalls a subscriber whose busy destination is free.
var RemoteUserFree = define(Operation{
	code: 75, name: "remoteUserFree", versions: span{3, 3}, class: classAnswered, timer: TimerMediumLong,
	in: byInitiator(ReportingContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrAbsentSubscriber,
		ErrIncompatibleTerminal, ErrBusySubscriber),
},
	unchanged[RemoteUserFreeArg](required),
	unchanged[RemoteUserFreeRes](required),
)

// ISTAlert asks the HLR whether a long call may go on.
var ISTAlert = define(Operation{
	code: 87, name: "ist-Alert", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(ISTAlertingContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrFacilityNotSupported, ErrUnknownSubscriber,
		ErrResourceLimitation),
},
	unchanged[ISTAlertArg](required),
	unchanged[ISTAlertRes](optional),
)

// ISTCommand ends a subscriber's calls at once.
var ISTCommand = define(Operation{
	code: 88, name: "ist-Command", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(ServiceTerminationContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrFacilityNotSupported, ErrUnknownSubscriber,
		ErrResourceLimitation),
},
	unchanged[ISTCommandArg](required),
	unchanged[ISTCommandRes](optional),
)

// ReleaseResources gives back a roaming number that will not be used.
var ReleaseResources = define(Operation{
	code: 20, name: "releaseResources", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(ResourceManagementContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue),
},
	unchanged[ReleaseResourcesArg](required),
	unchanged[ReleaseResourcesRes](optional),
)

// PrepareGroupCall extends a group call to a relay MSC.
var PrepareGroupCall = define(Operation{
	code: 39, name: "prepareGroupCall", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(GroupCallControlContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrNoGroupCallNumberAvailable),
},
	unchanged[PrepareGroupCallArg](required),
	unchanged[PrepareGroupCallRes](required),
)

// SendGroupCallEndSignal says that a relay MSC has joined a group call; its
// result ends the call.
var SendGroupCallEndSignal = define(Operation{
	code: 40, name: "sendGroupCallEndSignal", versions: span{3, 3}, class: classSuccessOnly, timer: TimerLong,
	in: byResponder(GroupCallControlContext),
},
	unchanged[SendGroupCallEndSignalArg](required),
	unchanged[SendGroupCallEndSignalRes](required),
)

// ProcessGroupCallSignalling carries group call signalling to the anchor MSC.
var ProcessGroupCallSignalling = define(Operation{
	code: 41, name: "processGroupCallSignalling", versions: span{3, 3}, class: classUnanswered, timer: TimerShort,
	in: byResponder(GroupCallControlContext),
},
	unchanged[ProcessGroupCallSignallingArg](required),
	none(),
)

// ForwardGroupCallSignalling carries group call signalling to a relay MSC.
var ForwardGroupCallSignalling = define(Operation{
	code: 42, name: "forwardGroupCallSignalling", versions: span{3, 3}, class: classUnanswered, timer: TimerShort,
	in: byInitiator(GroupCallControlContext),
},
	unchanged[ForwardGroupCallSignallingArg](required),
	none(),
)

// SendGroupCallInfo fetches a group call's details from another MSC.
var SendGroupCallInfo = define(Operation{
	code: 84, name: "sendGroupCallInfo", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(GroupCallInfoRetrievalContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber,
		ErrTeleserviceNotProvisioned, ErrOngoingGroupCall),
},
	unchanged[SendGroupCallInfoArg](required),
	unchanged[SendGroupCallInfoRes](required),
)
