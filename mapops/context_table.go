package mapops

// The application contexts of TS 29.002 clause 17.3 and GSM 09.02.
const (
	NetworkLocUpContext                           Context = 1
	LocationCancellationContext                   Context = 2
	RoamingNumberEnquiryContext                   Context = 3
	ISTAlertingContext                            Context = 4
	LocationInfoRetrievalContext                  Context = 5
	CallControlTransferContext                    Context = 6
	ReportingContext                              Context = 7
	CallCompletionContext                         Context = 8
	ServiceTerminationContext                     Context = 9
	ResetContext                                  Context = 10
	HandoverControlContext                        Context = 11
	EquipmentMngtContext                          Context = 13
	InfoRetrievalContext                          Context = 14
	InterVLRInfoRetrievalContext                  Context = 15
	SubscriberDataMngtContext                     Context = 16
	TracingContext                                Context = 17
	NetworkFunctionalSSContext                    Context = 18
	NetworkUnstructuredSSContext                  Context = 19
	ShortMsgGatewayContext                        Context = 20
	ShortMsgMORelayContext                        Context = 21
	SubscriberDataModificationNotificationContext Context = 22
	ShortMsgAlertContext                          Context = 23
	MWDMngtContext                                Context = 24
	ShortMsgMTRelayContext                        Context = 25
	IMSIRetrievalContext                          Context = 26
	MSPurgingContext                              Context = 27
	SubscriberInfoEnquiryContext                  Context = 28
	AnyTimeInfoEnquiryContext                     Context = 29
	GroupCallControlContext                       Context = 31
	GPRSLocationUpdateContext                     Context = 32
	GPRSLocationInfoRetrievalContext              Context = 33
	FailureReportContext                          Context = 34
	GPRSNotifyContext                             Context = 35
	SSInvocationNotificationContext               Context = 36
	LocationSvcGatewayContext                     Context = 37
	LocationSvcEnquiryContext                     Context = 38
	AuthenticationFailureReportContext            Context = 39
	ShortMsgMTRelayVGCSContext                    Context = 41
	MMEventReportingContext                       Context = 42
	AnyTimeInfoHandlingContext                    Context = 43
	ResourceManagementContext                     Context = 44
	GroupCallInfoRetrievalContext                 Context = 45
	VCSGLocationUpdateContext                     Context = 46
	VCSGLocationCancellationContext               Context = 47
)

// Subsystem numbers of TS 23.003 clause 8. This package may not import the
// stack, so a test holds them to those of package sccp.
const (
	ssnHLR  = 6
	ssnVLR  = 7
	ssnMSC  = 8
	ssnEIR  = 9
	ssnSCF  = 147
	ssnGGSN = 150
	ssnCSS  = 248
)

// contextRow is what the standard says of one application context. The
// operations that it carries are in their own rows.
type contextRow struct {
	name     string
	versions span
	ssn      uint8   // of the usual responder
	v1       Context // the context that does this one's job in version 1, if it is another
}

var contextRows = [...]contextRow{
	NetworkLocUpContext:                           {"networkLocUp", span{1, 3}, ssnHLR, 0},
	LocationCancellationContext:                   {"locationCancellation", span{1, 3}, ssnVLR, 0},
	RoamingNumberEnquiryContext:                   {"roamingNumberEnquiry", span{1, 3}, ssnVLR, 0},
	ISTAlertingContext:                            {"istAlerting", span{3, 3}, ssnHLR, 0},
	LocationInfoRetrievalContext:                  {"locationInfoRetrieval", span{1, 3}, ssnHLR, 0},
	CallControlTransferContext:                    {"callControlTransfer", span{3, 4}, ssnMSC, 0},
	ReportingContext:                              {"reporting", span{3, 3}, ssnVLR, 0},
	CallCompletionContext:                         {"callCompletion", span{3, 3}, ssnHLR, 0},
	ServiceTerminationContext:                     {"serviceTermination", span{3, 3}, ssnMSC, 0},
	ResetContext:                                  {"reset", span{1, 3}, ssnVLR, 0},
	HandoverControlContext:                        {"handoverControl", span{1, 3}, ssnMSC, 0},
	EquipmentMngtContext:                          {"equipmentMngt", span{1, 3}, ssnEIR, 0},
	InfoRetrievalContext:                          {"infoRetrieval", span{1, 3}, ssnHLR, 0},
	InterVLRInfoRetrievalContext:                  {"interVlrInfoRetrieval", span{2, 3}, ssnVLR, InfoRetrievalContext},
	SubscriberDataMngtContext:                     {"subscriberDataMngt", span{1, 3}, ssnVLR, 0},
	TracingContext:                                {"tracing", span{1, 3}, ssnVLR, 0},
	NetworkFunctionalSSContext:                    {"networkFunctionalSs", span{1, 2}, ssnHLR, 0},
	NetworkUnstructuredSSContext:                  {"networkUnstructuredSs", span{2, 2}, ssnHLR, NetworkFunctionalSSContext},
	ShortMsgGatewayContext:                        {"shortMsgGateway", span{1, 3}, ssnHLR, 0},
	ShortMsgMORelayContext:                        {"shortMsgMO-Relay", span{1, 3}, ssnMSC, 0},
	SubscriberDataModificationNotificationContext: {"subscriberDataModificationNotification", span{3, 3}, ssnSCF, 0},
	ShortMsgAlertContext:                          {"shortMsgAlert", span{1, 2}, ssnMSC, 0},
	MWDMngtContext:                                {"mwdMngt", span{1, 3}, ssnHLR, 0},
	ShortMsgMTRelayContext:                        {"shortMsgMT-Relay", span{2, 3}, ssnMSC, ShortMsgMORelayContext},
	IMSIRetrievalContext:                          {"imsiRetrieval", span{2, 2}, ssnHLR, 0},
	MSPurgingContext:                              {"msPurging", span{2, 3}, ssnHLR, 0},
	SubscriberInfoEnquiryContext:                  {"subscriberInfoEnquiry", span{3, 3}, ssnVLR, 0},
	AnyTimeInfoEnquiryContext:                     {"anyTimeInfoEnquiry", span{3, 3}, ssnHLR, 0},
	GroupCallControlContext:                       {"groupCallControl", span{3, 3}, ssnMSC, 0},
	GPRSLocationUpdateContext:                     {"gprsLocationUpdate", span{3, 3}, ssnHLR, 0},
	GPRSLocationInfoRetrievalContext:              {"gprsLocationInfoRetrieval", span{3, 4}, ssnHLR, 0},
	FailureReportContext:                          {"failureReport", span{3, 3}, ssnHLR, 0},
	GPRSNotifyContext:                             {"gprsNotify", span{3, 3}, ssnGGSN, 0},
	SSInvocationNotificationContext:               {"ss-InvocationNotification", span{3, 3}, ssnSCF, 0},
	LocationSvcGatewayContext:                     {"locationSvcGateway", span{3, 3}, ssnHLR, 0},
	LocationSvcEnquiryContext:                     {"locationSvcEnquiry", span{3, 3}, ssnMSC, 0},
	AuthenticationFailureReportContext:            {"authenticationFailureReport", span{3, 3}, ssnHLR, 0},
	ShortMsgMTRelayVGCSContext:                    {"shortMsgMT-Relay-VGCS", span{3, 3}, ssnMSC, 0},
	MMEventReportingContext:                       {"mm-EventReporting", span{3, 3}, ssnSCF, 0},
	AnyTimeInfoHandlingContext:                    {"anyTimeInfoHandling", span{3, 3}, ssnHLR, 0},
	ResourceManagementContext:                     {"resourceManagement", span{3, 3}, ssnMSC, 0},
	GroupCallInfoRetrievalContext:                 {"groupCallInfoRetrieval", span{3, 3}, ssnMSC, 0},
	VCSGLocationUpdateContext:                     {"vcsgLocationUpdate", span{3, 3}, ssnCSS, 0},
	VCSGLocationCancellationContext:               {"vcsgLocationCancellation", span{3, 3}, ssnVLR, 0},
}
