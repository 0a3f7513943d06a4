package mapops

type systemFailureP2 struct {
	NetworkResource *NetworkResource `asn:"networkResource"`
}

type callBarredP2 struct {
	Cause *CallBarringCause `asn:"callBarringCause"`
}

type roamingNotAllowedP2 struct {
	Cause *RoamingNotAllowedCause `asn:"roamingNotAllowedCause"`
}

type cugRejectP2 struct {
	Cause *CUGRejectCause `asn:"cug-RejectCause"`
}

type absentSubscriberP2 struct {
	MWDSet *bool `asn:"mwd-Set"`
}

type subscriptionViolationP2 struct {
	Option SSSubscriptionOption `asn:"ss-SubscriptionOption opt"`
}

type smDeliveryFailureP2 struct {
	_              struct{}                          `asn:"choice"`
	WithDiagnostic *smFailureWithDiagnosticP2        `asn:"sm-DeliveryFailureCauseWithDiagnostic v2"`
	Cause          *SMEnumeratedDeliveryFailureCause `asn:"sm-EnumeratedDeliveryFailureCause v1"`
}

type smFailureWithDiagnosticP2 struct {
	Cause      SMEnumeratedDeliveryFailureCause `asn:"sm-EnumeratedDeliveryFailureCause"`
	Diagnostic []byte                           `asn:"diagnosticInfo opt size=1..200"`
	Unknown    Unknown
}
