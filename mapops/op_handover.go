package mapops

// PrepareHandover asks another MSC to take over a call.
var PrepareHandover = define(Operation{
	code: 68, name: "prepareHandover", versions: span{2, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(HandoverControlContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrNoHandoverNumberAvailable).
		in(3, 3, ErrTargetCellOutsideGroupCallArea),
},
	evolved[PrepareHOArg, prepareHOArgP2](absent, required, required),
	evolved[PrepareHORes, prepareHOResP2](absent, required, required),
)

// PrepareSubsequentHandover asks the anchor MSC for a further handover.
var PrepareSubsequentHandover = define(Operation{
	code: 69, name: "prepareSubsequentHandover", versions: span{2, 3}, class: classAnswered, timer: TimerMedium,
	in:     byResponder(HandoverControlContext),
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownMSC, ErrSubsequentHandoverFailure),
},
	evolved[PrepareSubsequentHOArg, prepareSubsequentHOArgP2](absent, required, required),
	wrappedInV3[PrepareSubsequentHORes, bssAPDUP2](absent, required, required),
)

// SendEndSignal says that a handover is complete; its result ends the call.
var SendEndSignal = define(Operation{
	code: 29, name: "sendEndSignal", versions: span{1, 3}, class: classSuccessOnly, timer: TimerLong,
	in: byResponder(HandoverControlContext),
},
	wrappedInV3[SendEndSignalArg, bssAPDUP2](absent, required, required),
	addedInV3[SendEndSignalRes](required),
)

// ProcessAccessSignalling carries access signalling to the anchor MSC.
var ProcessAccessSignalling = define(Operation{
	code: 33, name: "processAccessSignalling", versions: span{1, 3}, class: classUnanswered, timer: TimerShort,
	in: byResponder(HandoverControlContext),
},
	wrappedInV3[ProcessAccessSignallingArg, bssAPDUP2](required, required, required),
	none(),
)

// ForwardAccessSignalling carries access signalling from the anchor MSC.
var ForwardAccessSignalling = define(Operation{
	code: 34, name: "forwardAccessSignalling", versions: span{1, 3}, class: classUnanswered, timer: TimerShort,
	in: byInitiator(HandoverControlContext),
},
	wrappedInV3[ForwardAccessSignallingArg, bssAPDUP2](required, required, required),
	none(),
)

// PerformHandover does in version 1 what PrepareHandover does later.
var PerformHandover = define(Operation{
	code: 28, name: "performHandover", versions: span{1, 1}, class: classAnswered, timer: TimerShort,
	in: byInitiator(HandoverControlContext), opensV1: true,
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrUnknownBaseStation,
		ErrInvalidTargetBaseStation, ErrNoRadioResourceAvailable, ErrNoHandoverNumberAvailable),
},
	unchanged[PerformHOArg](required),
	evolved[PerformHORes, performHOResP2](required, absent, absent),
)

// PerformSubsequentHandover does in version 1 what PrepareSubsequentHandover
// does later.
var PerformSubsequentHandover = define(Operation{
	code: 30, name: "performSubsequentHandover", versions: span{1, 1}, class: classAnswered, timer: TimerMedium,
	in: byResponder(HandoverControlContext),
	errors: errs(ErrUnexpectedDataValue, ErrUnknownBaseStation, ErrUnknownMSC, ErrInvalidTargetBaseStation,
		ErrSubsequentHandoverFailure),
},
	unchanged[PerformSubsequentHOArg](required),
	evolved[ExternalSignalInfo, externalSignalInfoP2](required, absent, absent),
)

// NoteInternalHandover tells the anchor MSC of a handover inside another MSC.
var NoteInternalHandover = define(Operation{
	code: 35, name: "noteInternalHandover", versions: span{1, 1}, class: classUnanswered, timer: TimerShort,
	in: byResponder(HandoverControlContext),
},
	evolved[NoteInternalHOArg, noteInternalHOArgP2](required, absent, absent),
	none(),
)

// TraceSubscriberActivity extends a trace to the MSC that took over a call.
var TraceSubscriberActivity = define(Operation{
	code: 52, name: "traceSubscriberActivity", versions: span{1, 1}, class: classUnanswered, timer: TimerShort,
	in: byInitiator(HandoverControlContext),
},
	unchanged[TraceSubscriberActivityArg](required),
	none(),
)
