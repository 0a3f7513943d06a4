package mapops

// RegisterSS registers a supplementary service, such as a forwarded-to number.
var RegisterSS = define(Operation{
	code: 10, name: "registerSS", versions: span{1, 2}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrBearerServiceNotProvisioned,
		ErrTeleserviceNotProvisioned, ErrIllegalSSOperation, ErrSSErrorStatus, ErrSSIncompatibility).
		in(1, 1, ErrUnknownSubscriber, ErrSSSubscriptionViolation).
		in(2, 2, ErrCallBarred),
},
	grownInV2[RegisterSSArg, registerSSArgP2](required),
	grownInV2[SSInfo, ssInfoP2](optional),
)

// EraseSS erases what RegisterSS registered.
var EraseSS = define(Operation{
	code: 11, name: "eraseSS", versions: span{1, 2}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrIllegalSSOperation, ErrSSErrorStatus).
		in(1, 1, ErrUnknownSubscriber, ErrSSSubscriptionViolation).
		in(2, 2, ErrDataMissing, ErrBearerServiceNotProvisioned, ErrTeleserviceNotProvisioned, ErrCallBarred),
},
	grownInV2[SSForBSCode, ssForBSCodeP2](required),
	grownInV2[SSInfo, ssInfoP2](optional),
)

// ActivateSS activates a supplementary service.
var ActivateSS = define(Operation{
	code: 12, name: "activateSS", versions: span{1, 2}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrIllegalSSOperation, ErrSSErrorStatus,
		ErrSSSubscriptionViolation, ErrSSIncompatibility, ErrNegativePWCheck).
		in(1, 1, ErrUnknownSubscriber).
		in(2, 2, ErrDataMissing, ErrBearerServiceNotProvisioned, ErrTeleserviceNotProvisioned, ErrCallBarred,
			ErrNumberOfPWAttemptsViolation),
},
	grownInV2[SSForBSCode, ssForBSCodeP2](required),
	grownInV2[SSInfo, ssInfoP2](optional),
)

// DeactivateSS deactivates a supplementary service.
var DeactivateSS = define(Operation{
	code: 13, name: "deactivateSS", versions: span{1, 2}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrIllegalSSOperation, ErrSSErrorStatus,
		ErrSSSubscriptionViolation, ErrNegativePWCheck).
		in(1, 1, ErrUnknownSubscriber).
		in(2, 2, ErrDataMissing, ErrBearerServiceNotProvisioned, ErrTeleserviceNotProvisioned, ErrCallBarred,
			ErrNumberOfPWAttemptsViolation),
},
	grownInV2[SSForBSCode, ssForBSCodeP2](required),
	grownInV2[SSInfo, ssInfoP2](optional),
)

// InterrogateSS reads the state of a supplementary service.
var InterrogateSS = define(Operation{
	code: 14, name: "interrogateSS", versions: span{1, 2}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrIllegalSSOperation, ErrSSNotAvailable).
		in(1, 1, ErrUnknownSubscriber).
		in(2, 2, ErrDataMissing, ErrBearerServiceNotProvisioned, ErrTeleserviceNotProvisioned, ErrCallBarred),
},
	grownInV2[SSForBSCode, ssForBSCodeP2](required),
	grownInV2[InterrogateSSRes, interrogateSSResP2](required),
)

// RegisterPassword changes the barring password, which the HLR collects with
// GetPassword.
var RegisterPassword = define(Operation{
	code: 17, name: "registerPassword", versions: span{1, 2}, class: classAnswered, timer: TimerMediumLong,
	in: byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue, ErrSSSubscriptionViolation,
		ErrPWRegistrationFailure, ErrNegativePWCheck).
		in(2, 2, ErrDataMissing, ErrCallBarred, ErrNumberOfPWAttemptsViolation),
},
	unchanged[SSCode](required),
	unchanged[Password](required),
)

// GetPassword asks the subscriber for a password.
var GetPassword = define(Operation{
	code: 18, name: "getPassword", versions: span{1, 2}, class: classSuccessOnly, timer: TimerMedium,
	in: byResponder(NetworkFunctionalSSContext),
},
	unchanged[GuidanceInfo](required),
	unchanged[Password](required),
)

// BeginSubscriberActivity names the subscriber of a version 1 dialogue, ahead
// of the operation itself.
var BeginSubscriberActivity = define(Operation{
	code: 54, name: "beginSubscriberActivity", versions: span{1, 1}, class: classUnanswered, timer: TimerMedium,
	in: byInitiator(NetworkFunctionalSSContext), opensV1: true,
},
	unchanged[BeginSubscriberActivityArg](required),
	none(),
)

// ProcessUnstructuredSSData does in version 1 what ProcessUnstructuredSSRequest
// does later.
var ProcessUnstructuredSSData = define(Operation{
	code: 19, name: "processUnstructuredSS-Data", versions: span{1, 1}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(NetworkFunctionalSSContext),
	errors: errs(ErrSystemFailure, ErrUnexpectedDataValue),
},
	unchanged[SSUserData](required),
	unchanged[SSUserData](optional),
)

// ProcessUnstructuredSSRequest carries a USSD string from a handset.
var ProcessUnstructuredSSRequest = define(Operation{
	code: 59, name: "processUnstructuredSS-Request", versions: span{2, 2}, class: classAnswered, timer: TimerMediumLong,
	in:     byEither(NetworkUnstructuredSSContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrCallBarred, ErrUnknownAlphabet),
},
	unchanged[USSDArg](required),
	unchanged[USSDRes](required),
)

// UnstructuredSSRequest asks a handset for a USSD reply.
var UnstructuredSSRequest = define(Operation{
	code: 60, name: "unstructuredSS-Request", versions: span{2, 2}, class: classAnswered, timer: TimerMediumLong,
	in: byEither(NetworkUnstructuredSSContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrAbsentSubscriber,
		ErrIllegalSubscriber, ErrIllegalEquipment, ErrUnknownAlphabet, ErrUSSDBusy),
},
	unchanged[USSDArg](required),
	unchanged[USSDRes](optional),
)

// UnstructuredSSNotify shows a USSD string on a handset.
var UnstructuredSSNotify = define(Operation{
	code: 61, name: "unstructuredSS-Notify", versions: span{2, 2}, class: classAnswered, timer: TimerMediumLong,
	in: byEither(NetworkUnstructuredSSContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrAbsentSubscriber,
		ErrIllegalSubscriber, ErrIllegalEquipment, ErrUnknownAlphabet, ErrUSSDBusy),
},
	unchanged[USSDArg](required),
	none(),
)

// SSInvocationNotification tells a gsmSCF that a supplementary service was
// used.
var SSInvocationNotification = define(Operation{
	code: 72, name: "ss-InvocationNotification", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in:     byInitiator(SSInvocationNotificationContext),
	errors: errs(ErrDataMissing, ErrUnexpectedDataValue, ErrUnknownSubscriber),
},
	unchanged[SSInvocationNotificationArg](required),
	unchanged[SSInvocationNotificationRes](optional),
)

// RegisterCCEntry asks for the completion of a call to a busy subscriber.
var RegisterCCEntry = define(Operation{
	code: 76, name: "registerCC-Entry", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(CallCompletionContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrFacilityNotSupported,
		ErrCallBarred, ErrIllegalSSOperation, ErrSSErrorStatus, ErrSSIncompatibility, ErrShortTermDenial,
		ErrLongTermDenial),
},
	unchanged[RegisterCCEntryArg](required),
	unchanged[RegisterCCEntryRes](required),
)

// EraseCCEntry withdraws what RegisterCCEntry asked for.
var EraseCCEntry = define(Operation{
	code: 77, name: "eraseCC-Entry", versions: span{3, 3}, class: classAnswered, timer: TimerMedium,
	in: byInitiator(CallCompletionContext),
	errors: errs(ErrSystemFailure, ErrDataMissing, ErrUnexpectedDataValue, ErrCallBarred,
		ErrIllegalSSOperation, ErrSSErrorStatus),
},
	unchanged[EraseCCEntryArg](required),
	unchanged[EraseCCEntryRes](required),
)
