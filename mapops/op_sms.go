package mapops

// SendRoutingInfoForSM asks the HLR where to deliver a short message.
var SendRoutingInfoForSM = define(Operation{
	code: 45, name: "sendRoutingInfoForSM", versions: span{1, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(ShortMsgGatewayContext), opensV1: true,
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrUnknownSubscriber, ErrTeleserviceNotProvisioned, ErrCallBarred).
		in(1, 2, ErrAbsentSubscriber).
		in(3, 3, ErrAbsentSubscriberSM),
},
	evolved[RoutingInfoForSMArg, routingInfoForSMArgP2](required, required, required),
	evolved[RoutingInfoForSMRes, routingInfoForSMResP2](required, required, required),
)

// ForwardSM carries a short message in either direction in versions 1 and 2.
var ForwardSM = define(Operation{
	code: 46, name: "forwardSM", versions: span{1, 2}, class: classAnswered, timer: TimerMediumLong,
	in: byInitiator(ShortMsgMORelayContext, ShortMsgMTRelayContext), opensV1: true,
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrUnidentifiedSubscriber, ErrIllegalSubscriber, ErrAbsentSubscriber, ErrSMDeliveryFailure).
		in(2, 2, ErrDataMissing, ErrIllegalEquipment, ErrSubscriberBusyForMTSMS),
},
	evolved[ForwardSMArg, forwardSMArgP2](required, required, absent),
	none(),
)

// MOForwardSM carries a short message from a handset.
var MOForwardSM = define(Operation{
	code: 46, name: "mo-ForwardSM", versions: span{3, 3}, class: classAnswered, timer: TimerMediumLong,
	in:     byInitiator(ShortMsgMORelayContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrFacilityNotSupported, ErrSMDeliveryFailure),
},
	unchanged[MOForwardSMArg](required),
	unchanged[MOForwardSMRes](optional),
)

// MTForwardSM carries a short message to a handset.
var MTForwardSM = define(Operation{
	code: 44, name: "mt-ForwardSM", versions: span{3, 3}, class: classAnswered, timer: TimerMediumLong,
	in: byInitiator(ShortMsgMTRelayContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrUnidentifiedSubscriber, ErrIllegalSubscriber, ErrIllegalEquipment, ErrSubscriberBusyForMTSMS,
		ErrSMDeliveryFailure, ErrAbsentSubscriberSM),
},
	unchanged[MTForwardSMArg](required),
	unchanged[MTForwardSMRes](optional),
)

// MTForwardSMVGCS carries a short message to a voice group call.
var MTForwardSMVGCS = define(Operation{
	code: 21, name: "mt-ForwardSM-VGCS", versions: span{3, 3}, class: classAnswered, timer: TimerMediumLong,
	in:     byInitiator(ShortMsgMTRelayVGCSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue),
},
	unchanged[MTForwardSMVGCSArg](required),
	unchanged[MTForwardSMVGCSRes](optional),
)

// ReportSMDeliveryStatus tells the HLR how a delivery ended.
var ReportSMDeliveryStatus = define(Operation{
	code: 47, name: "reportSM-DeliveryStatus", versions: span{1, 3}, class: classAnswered, timer: TimerShort,
	in: byInitiator(ShortMsgGatewayContext), opensV1: true,
	errors: errs(ErrUnexpectedDataValue, ErrUnknownSubscriber, ErrMessageWaitingListFull).
		in(2, 3, ErrDataMissing),
},
	evolved[ReportSMDeliveryStatusArg, reportSMDeliveryStatusArgP2](required, required, required),
	wrappedInV3[ReportSMDeliveryStatusRes, reportSMDeliveryStatusResP2](absent, optional, optional),
)

// InformServiceCentre reports a subscriber's message-waiting flags.
var InformServiceCentre = define(Operation{
	code: 63, name: "informServiceCentre", versions: span{2, 3}, class: classUnanswered, timer: TimerShort,
	in: byResponder(ShortMsgGatewayContext),
},
	evolved[InformServiceCentreArg, informServiceCentreArgP2](absent, required, required),
	none(),
)

// ReadyForSM tells the HLR that a subscriber can take short messages again.
var ReadyForSM = define(Operation{
	code: 66, name: "readyForSM", versions: span{2, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(MWDMngtContext),
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported, ErrUnknownSubscriber),
},
	evolved[ReadyForSMArg, readyForSMArgP2](absent, required, required),
	addedInV3[ReadyForSMRes](optional),
)

// NoteSubscriberPresent does in version 1 what ReadyForSM does later.
var NoteSubscriberPresent = define(Operation{
	code: 48, name: "noteSubscriberPresent", versions: span{1, 1}, class: classUnanswered, timer: TimerShort,
	in: byInitiator(MWDMngtContext), opensV1: true,
},
	unchanged[IMSI](required),
	none(),
)

// AlertServiceCentre tells a service centre to try a delivery again.
var AlertServiceCentre = define(Operation{
	code: 64, name: "alertServiceCentre", versions: span{2, 2}, class: classAnswered, timer: TimerShort,
	in:     byInitiator(ShortMsgAlertContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue),
},
	unchanged[AlertServiceCentreArg](required),
	none(),
)

// AlertServiceCentreWithoutResult does in version 1 what AlertServiceCentre
// does later.
var AlertServiceCentreWithoutResult = define(Operation{
	code: 49, name: "alertServiceCentreWithoutResult", versions: span{1, 1}, class: classUnanswered, timer: TimerShort,
	in: byInitiator(ShortMsgAlertContext), opensV1: true,
},
	evolved[AlertServiceCentreArg, alertServiceCentreArgP2](required, absent, absent),
	none(),
)
