package scenario

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"gopkg.in/yaml.v3"

	"mapsim/internal/config"
	"mapsim/internal/event"
	"mapsim/internal/fault"
	"mapsim/internal/hlr"
	"mapsim/internal/node"
	"mapsim/internal/scenario/match"
	"mapsim/internal/subscriber"
	"mapsim/internal/vlr"
	"mapsim/internal/yamlfile"
	"mapsim/mapops"
)

// action is something that a procedure step can have a node do.
type action struct {
	traits
	requestType, resultType reflect.Type
	embedded                match.Embedded
	// check adds what is wrong with a request to the checker's file.
	check func(c *checker, on *party, request *yaml.Node)
	// prepare reads a request, and returns the function that carries it out.
	prepare func(in invocation) func(context.Context) (any, error)
}

type traits struct {
	role config.Role // "" for either
	// anyNode admits scripted nodes too.
	anyNode bool
	// reads marks an action that only looks at state, and so may be tried again.
	reads bool
	// disturbs marks one that runs sharing the nodes would notice.
	disturbs bool
}

// invocation is an action's surroundings in one run.
type invocation struct {
	run    *run
	on     *party
	at     yamlfile.Pos
	file   *yamlfile.File
	source *yaml.Node
}

func (in invocation) node() *node.Node { return in.run.node(in.on) }

func newAction[Q, R any](t traits, do func(context.Context, invocation, Q) (R, error)) *action {
	return &action{
		traits: t, requestType: reflect.TypeFor[Q](), resultType: reflect.TypeFor[R](),
		check: func(c *checker, on *party, request *yaml.Node) {
			var q Q
			c.doc.Decode(request, &q)
			if outage, ok := any(q).(dropRequest); ok && on != nil {
				outage.check(c, on)
			}
		},
		prepare: func(in invocation) func(context.Context) (any, error) {
			var q Q
			in.file.Decode(in.source, &q)
			return func(ctx context.Context) (any, error) { return do(ctx, in, q) }
		},
	}
}

func ofVLR[Q, R any](method func(*vlr.VLR, context.Context, Q) (R, error)) *action {
	return newAction(traits{role: config.VLR}, func(ctx context.Context, in invocation, q Q) (R, error) {
		return method(in.node().VLR, ctx, q)
	})
}

func (a *action) reading() *action {
	a.reads = true
	return a
}

// embedding names the field of the result that holds a MAP value, and its types.
func (a *action) embedding(field string, types ...reflect.Type) *action {
	a.embedded = match.Embedded{Field: field, Types: types}
	return a
}

type (
	nothing     struct{}
	imsiRequest struct {
		IMSI string `yaml:"imsi"`
	}
	cancelRequest struct {
		IMSI     string `yaml:"imsi"`
		Withdraw bool   `yaml:"withdraw"`
	}
	cancelResult struct {
		Nodes []string `json:"nodes"`
	}
	resetResult struct {
		Nodes []hlr.ResetResult `json:"nodes"`
	}
	dropRequest struct {
		To  yamlfile.Value[string] `yaml:"to"`
		For time.Duration          `yaml:"for"`
	}
)

var onHLR = traits{role: config.HLR}

var actions = map[string]*action{
	"attach":                 ofVLR((*vlr.VLR).Attach),
	"authenticate":           ofVLR((*vlr.VLR).Authenticate),
	"update_location":        ofVLR((*vlr.VLR).UpdateLocation),
	"detach":                 ofVLR((*vlr.VLR).Detach),
	"purge":                  ofVLR((*vlr.VLR).Purge),
	"call":                   ofVLR((*vlr.VLR).Call),
	"resume_call":            ofVLR((*vlr.VLR).ResumeCall),
	"sms":                    ofVLR((*vlr.VLR).SMS),
	"route_sms":              ofVLR((*vlr.VLR).RouteSMS),
	"ussd":                   ofVLR((*vlr.VLR).USSD),
	"ss":                     ofVLR((*vlr.VLR).SS).embedding("answer", reflect.TypeFor[mapops.SSInfo](), reflect.TypeFor[mapops.InterrogateSSRes]()),
	"send_imsi":              ofVLR((*vlr.VLR).SendIMSI),
	"check_imei":             ofVLR((*vlr.VLR).CheckIMEI),
	"gprs_attach":            ofVLR((*vlr.VLR).GPRSAttach),
	"route_gprs":             ofVLR((*vlr.VLR).RouteGPRS),
	"any_time_interrogation": ofVLR((*vlr.VLR).AnyTimeInterrogation).embedding("info", reflect.TypeFor[mapops.SubscriberInfo]()),
	"visitor":                ofVLR((*vlr.VLR).Visitor).reading().embedding("profile", reflect.TypeFor[mapops.InsertSubscriberDataArg]()),
	"vlr_stats":              newAction(traits{role: config.VLR}, vlrStats).reading(),

	"subscriber":        newAction(onHLR, readSubscriber).reading(),
	"add_subscriber":    newAction(onHLR, addSubscriber),
	"set_subscriber":    newAction(onHLR, setSubscriber),
	"delete_subscriber": newAction(onHLR, deleteSubscriber),
	"cancel":            newAction(onHLR, cancelLocation),
	"send_ussd":         newAction(onHLR, sendUSSD),
	"reset":             newAction(traits{role: config.HLR, disturbs: true}, reset),

	"restart":      newAction(traits{disturbs: true}, restart),
	"fault":        newAction(traits{disturbs: true}, addFault),
	"clear_faults": newAction(traits{disturbs: true}, clearFaults),
	"drop_link":    newAction(traits{anyNode: true, disturbs: true}, dropLink),
	"await_links":  newAction(traits{anyNode: true}, awaitLinks),
}

func vlrStats(_ context.Context, in invocation, _ nothing) (vlr.Stats, error) {
	return in.node().VLR.Stats(), nil
}

func readSubscriber(_ context.Context, in invocation, q imsiRequest) (subscriber.Subscriber, error) {
	sub, ok := in.node().Store.Get(q.IMSI)
	if !ok {
		return sub, subscriber.ErrNotFound
	}
	return sub, nil
}

func addSubscriber(_ context.Context, in invocation, e subscriber.Entry) (nothing, error) {
	return nothing{}, in.node().Store.Add(e)
}

func setSubscriber(_ context.Context, in invocation, e subscriber.Entry) (nothing, error) {
	return nothing{}, in.node().Store.Edit(e.IMSI, func(entry *subscriber.Entry) error {
		in.file.Patch(in.source, entry)
		return in.file.Err()
	})
}

func deleteSubscriber(_ context.Context, in invocation, q imsiRequest) (nothing, error) {
	return nothing{}, in.node().Store.Delete(q.IMSI)
}

func cancelLocation(ctx context.Context, in invocation, q cancelRequest) (cancelResult, error) {
	nodes, err := in.node().HLR.Cancel(ctx, q.IMSI, q.Withdraw)
	return cancelResult{nodes}, err
}

func sendUSSD(ctx context.Context, in invocation, q hlr.USSDRequest) (hlr.USSDResult, error) {
	return in.node().HLR.SendUSSD(ctx, q)
}

func reset(ctx context.Context, in invocation, _ nothing) (result resetResult, err error) {
	result.Nodes = in.node().HLR.Reset(ctx)
	for _, n := range result.Nodes {
		if n.Error != "" {
			err = errors.Join(err, fmt.Errorf("%s: %s", n.Node, n.Error))
		}
	}
	return result, err
}

// restart ends once the new node's links are up. Its peers may take a moment to
// see the old ones go, but the new node's own ends cannot be up before they have.
func restart(ctx context.Context, in invocation, _ nothing) (nothing, error) {
	next, err := in.node().Restart()
	if err != nil {
		return nothing{}, err
	}
	in.run.nodes[in.on].current.Store(next)
	return nothing{}, in.run.awaitLinks(ctx)
}

func addFault(_ context.Context, in invocation, rule fault.Rule) (nothing, error) {
	status, err := in.node().Faults.Add(in.run.seeded(rule))
	in.run.rules.Store(ruleName{in.on, status.Name}, in.at)
	return nothing{}, err
}

func clearFaults(_ context.Context, in invocation, _ nothing) (nothing, error) {
	if f := in.run.idleRule(in.on, in.node().Faults.Clear()); f != nil {
		return nothing{}, f
	}
	return nothing{}, nil
}

func (q dropRequest) check(c *checker, on *party) {
	if q.To.IsSet() && !on.ownLinks && c.named(q.To) != nil && (q.To.V == on.name || !slices.Contains(c.wired(), c.party(q.To.V))) {
		c.doc.Add(q.To.Pos, "%s has no link to %s", on.name, q.To.V)
	}
}

// dropLink ends when both ends have seen the link go, since it goes in the background.
func dropLink(ctx context.Context, in invocation, q dropRequest) (nothing, error) {
	var gone []chan struct{}
	watch := func(n *node.Node, link string) (stop func()) {
		down := make(chan struct{}, 1)
		gone = append(gone, down)
		return n.Events.Links.Subscribe(func(e event.Link) {
			if e.Link == link && e.Layer == "sctp" && e.State == "down" {
				signal(down)
			}
		})
	}
	for _, link := range in.node().Point.Status().Links {
		if !link.Active || q.To.IsSet() && q.To.V != link.Name {
			continue
		}
		defer watch(in.node(), link.Name)()
		if !in.on.ownLinks {
			defer watch(in.run.node(in.run.scenario.party(link.Name)), in.on.name)()
		}
	}
	err := in.node().Point.DropLink(q.To.V, q.For)
	for i := 0; i < len(gone) && err == nil; i++ {
		select {
		case <-gone[i]:
		case <-ctx.Done():
			err = ctx.Err()
		}
	}
	return nothing{}, err
}

func awaitLinks(ctx context.Context, in invocation, _ nothing) (nothing, error) {
	return nothing{}, in.run.awaitLinks(ctx)
}
