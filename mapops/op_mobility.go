package mapops

// UpdateLocation registers a subscriber's VLR with the HLR.
var UpdateLocation = define(Operation{
	code: 2, name: "updateLocation", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(NetworkLocUpContext), opensV1: true,
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrUnknownSubscriber, ErrRoamingNotAllowed).
		in(2, 3, ErrDataMissing),
},
	evolved[UpdateLocationArg, updateLocationArgP2](required, required, required),
	evolved[UpdateLocationRes, updateLocationResP2](required, required, required),
)

// CancelLocation makes a VLR or SGSN forget a subscriber.
var CancelLocation = define(Operation{
	code: 3, name: "cancelLocation", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(LocationCancellationContext), opensV1: true,
	errors: errs(ErrUnexpectedDataValue).
		in(1, 1, ErrUnidentifiedSubscriber).
		in(2, 3, ErrDataMissing),
},
	wrappedInV3[CancelLocationArg, cancelLocationArgP2](required, required, required),
	addedInV3[CancelLocationRes](optional),
)

// PurgeMS tells the HLR that a subscriber's record is gone. In version 2 it has
// no errors.
var PurgeMS = define(Operation{
	code: 67, name: "purgeMS", versions: span{2, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(MSPurgingContext),
	errors: errs().
		in(3, 3, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	evolved[PurgeMSArg, purgeMSArgP2](absent, required, required),
	addedInV3[PurgeMSRes](optional),
)

// SendIdentification asks the previous VLR who has a TMSI.
var SendIdentification = define(Operation{
	code: 55, name: "sendIdentification", versions: span{2, 3}, class: classAnswered, timer: TimerShort,
	in:     byInitiator(InterVLRInfoRetrievalContext),
	errors: errs(ErrDataMissing, ErrUnidentifiedSubscriber),
},
	wrappedInV3[SendIdentificationArg, sendIdentificationArgP2](absent, required, required),
	evolved[SendIdentificationRes, sendIdentificationResP2](absent, required, required),
)

// SendAuthenticationInfo fetches authentication vectors. In version 3, an
// invoke with no argument asks for the rest of them.
var SendAuthenticationInfo = define(Operation{
	code: 56, name: "sendAuthenticationInfo", versions: span{2, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(InfoRetrievalContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	wrappedInV3[SendAuthenticationInfoArg, sendAuthenticationInfoArgP2](absent, required, optional),
	wrappedInV3[SendAuthenticationInfoRes, sendAuthenticationInfoResP2](absent, optional, optional),
)

// AuthenticationFailureReport tells the HLR that an authentication failed.
var AuthenticationFailureReport = define(Operation{
	code: 15, name: "authenticationFailureReport", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(AuthenticationFailureReportContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	unchanged[AuthenticationFailureReportArg](required),
	unchanged[AuthenticationFailureReportRes](optional),
)

// SendParameters does in version 1 what SendAuthenticationInfo,
// SendIdentification and RestoreData do later.
var SendParameters = define(Operation{
	code: 9, name: "sendParameters", versions: span{1, 1}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(InfoRetrievalContext, NetworkLocUpContext), opensV1: true,
	v1Context: sendParametersContext,
	splits:    span{1, 1},
	errors:    errs(ErrUnexpectedDataValue, ErrUnknownSubscriber, ErrUnidentifiedSubscriber),
},
	unchanged[SendParametersArg](required),
	evolved[SentParameterList, sentParameterListP2](optional, absent, absent),
)

// CheckIMEI asks the EIR for the status of a handset.
var CheckIMEI = define(Operation{
	code: 43, name: "checkIMEI", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(EquipmentMngtContext), opensV1: true,
	errors: errs(ErrSystemFailure, ErrUnknownEquipment).
		in(1, 1, ErrUnexpectedDataValue).
		in(2, 3, ErrDataMissing),
},
	wrappedInV3[CheckIMEIArg, checkIMEIArgP2](required, required, required),
	wrappedInV3[CheckIMEIRes, checkIMEIResP2](required, required, required),
)

// InsertSubscriberData gives subscriber data to a VLR or SGSN.
var InsertSubscriberData = define(Operation{
	code: 7, name: "insertSubscriberData", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(SubscriberDataMngtContext).
		andByResponder(NetworkLocUpContext, GPRSLocationUpdateContext, VCSGLocationUpdateContext), opensV1: true,
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue, ErrUnidentifiedSubscriber),
},
	evolved[InsertSubscriberDataArg, insertSubscriberDataArgP2](required, required, required),
	evolved[InsertSubscriberDataRes, insertSubscriberDataResP2](absent, optional, optional),
)

// DeleteSubscriberData withdraws subscriber data from a VLR or SGSN.
var DeleteSubscriberData = define(Operation{
	code: 8, name: "deleteSubscriberData", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(SubscriberDataMngtContext), opensV1: true,
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue, ErrUnidentifiedSubscriber),
},
	evolved[DeleteSubscriberDataArg, deleteSubscriberDataArgP2](required, required, required),
	evolved[DeleteSubscriberDataRes, deleteSubscriberDataResP2](absent, optional, optional),
)

// Reset tells a VLR or SGSN that the HLR has restarted.
var Reset = define(Operation{
	code: 37, name: "reset", versions: span{1, 3}, class: classUnanswered, timer: TimerMedium,
	in: byInitiator(ResetContext), opensV1: true,
},
	evolved[ResetArg, resetArgP2](required, required, required),
	none(),
)

// ForwardCheckSSIndication tells a subscriber to check their services after an
// HLR restart.
var ForwardCheckSSIndication = define(Operation{
	code: 38, name: "forwardCheckSS-Indication", versions: span{1, 3}, class: classUnanswered, timer: TimerShort,
	in: byResponder(NetworkLocUpContext),
},
	none(),
	none(),
)

// RestoreData fetches the data of a subscriber whom the VLR has lost.
var RestoreData = define(Operation{
	code: 57, name: "restoreData", versions: span{2, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(NetworkLocUpContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	evolved[RestoreDataArg, restoreDataArgP2](absent, required, required),
	evolved[RestoreDataRes, restoreDataResP2](absent, required, required),
)

// UpdateGPRSLocation registers a subscriber's SGSN with the HLR.
var UpdateGPRSLocation = define(Operation{
	code: 23, name: "updateGprsLocation", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(GPRSLocationUpdateContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrUnknownSubscriber, ErrRoamingNotAllowed),
},
	unchanged[UpdateGPRSLocationArg](required),
	unchanged[UpdateGPRSLocationRes](required),
)

// SendRoutingInfoForGPRS asks the HLR for a subscriber's SGSN.
var SendRoutingInfoForGPRS = define(Operation{
	code: 24, name: "sendRoutingInfoForGprs", versions: span{3, 4}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(GPRSLocationInfoRetrievalContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber,
		ErrAbsentSubscriber, ErrCallBarred),
},
	unchanged[SendRoutingInfoForGPRSArg](required),
	unchanged[SendRoutingInfoForGPRSRes](required),
)

// FailureReport tells the HLR that the network could not activate a PDP
// context.
var FailureReport = define(Operation{
	code: 25, name: "failureReport", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(FailureReportContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	unchanged[FailureReportArg](required),
	unchanged[FailureReportRes](optional),
)

// NoteMSPresentForGPRS tells a GGSN that a subscriber is reachable again.
var NoteMSPresentForGPRS = define(Operation{
	code: 26, name: "noteMsPresentForGprs", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(GPRSNotifyContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	unchanged[NoteMSPresentForGPRSArg](required),
	unchanged[NoteMSPresentForGPRSRes](optional),
)

// UpdateVCSGLocation registers a roamer with the CSG subscriber server.
var UpdateVCSGLocation = define(Operation{
	code: 53, name: "updateVcsgLocation", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(VCSGLocationUpdateContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	unchanged[UpdateVCSGLocationArg](required),
	unchanged[UpdateVCSGLocationRes](required),
)

// CancelVCSGLocation ends a registration with the CSG subscriber server.
var CancelVCSGLocation = define(Operation{
	code: 36, name: "cancelVcsgLocation", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(VCSGLocationCancellationContext),
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue),
},
	unchanged[CancelVCSGLocationArg](required),
	unchanged[CancelVCSGLocationRes](optional),
)
