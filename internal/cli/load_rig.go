package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"mapsim/internal/config"
	"mapsim/internal/load"
	"mapsim/internal/node"
	"mapsim/stack"
)

// maxLoadLinks is as many links as an ITU link selector can tell apart.
const maxLoadLinks = 16

const ownHLRWarning = "the HLR ran in this process, so the figures are of both ends together"

// loadRig is the nodes of a load run.
type loadRig struct {
	vlr      *node.Node
	closers  []func() error
	warnings []string
}

func (r *loadRig) close() (err error) {
	for _, closer := range slices.Backward(r.closers) {
		err = errors.Join(err, closer())
	}
	return err
}

// assemble starts the nodes, and completes the plan with its mix and subscribers.
func (o *loadOptions) assemble(cmd *cobra.Command) (*loadRig, error) {
	c, err := loadService(cmd, config.VLR)
	if err != nil {
		return nil, err
	}
	if o.timeout > 0 {
		t := &c.Dialogue.Timers
		t.Short, t.Medium, t.MediumLong, t.Long = o.timeout, o.timeout, o.timeout, o.timeout
	}
	rig := new(loadRig)
	if err := o.startNodes(cmd, c, rig); err != nil {
		return nil, errors.Join(err, rig.close())
	}
	return rig, nil
}

func (o *loadOptions) startNodes(cmd *cobra.Command, c *config.Node, rig *loadRig) (err error) {
	if given := cmd.Flags().Changed; !given("connect") && !given("listen") && !given("config") {
		own := config.Default(config.HLR)
		own.Subscribers = c.Subscribers
		node.Listen(own, "")
		hlr, err := node.Start(own, node.Options{})
		if err != nil {
			return err
		}
		rig.closers, rig.warnings = append(rig.closers, hlr.Close), append(rig.warnings, ownHLRWarning)
		node.Connect(c, hlr)
	}
	if c.Stack.Links, err = multiplyLink(c.Stack.Links, o.links); err != nil {
		return err
	}
	if rig.vlr, err = node.New(c, node.Options{}); err != nil {
		return err
	}
	rig.closers = append(rig.closers, rig.vlr.Close)
	if o.plan.Subscribers, err = o.subscribers(rig.vlr); err != nil {
		return err
	}
	if o.plan.Mix, err = load.ParseMix(o.mix, rig.vlr.VLR, o.plan.Subscribers); err != nil {
		return fmt.Errorf("--mix: %w", err)
	}
	if err := rig.vlr.Start(); err != nil {
		return err
	}
	return rig.awaitLinks(cmd.Context(), o.wait)
}

func (o *loadOptions) subscribers(n *node.Node) (*load.Subscribers, error) {
	if o.imsi == "" {
		return load.FromStore(n.Store)
	}
	msisdn := o.msisdn
	if first, known := n.Store.Get(o.imsi); known && msisdn == "" {
		msisdn = first.MSISDN
	}
	list, err := load.Range(o.imsi, msisdn, o.size)
	if err != nil {
		return nil, fmt.Errorf("--imsi, --msisdn and --range: %w", err)
	}
	return list, nil
}

func multiplyLink(links []stack.Link, n int) ([]stack.Link, error) {
	switch {
	case n == 1:
		return links, nil
	case n < 1 || n > maxLoadLinks:
		return nil, fmt.Errorf("--links: %d is not from 1 to %d", n, maxLoadLinks)
	case len(links) != 1 || links[0].Connect == "" || links[0].ASPIdentifier != nil:
		return nil, errors.New("--links copies one link that connects and has no ASP identifier; list any others in the node file")
	}
	links = slices.Repeat(links, n)
	for i := range links[1:] {
		links[i+1].Name = fmt.Sprintf("copy%d", i+1)
	}
	return links, nil
}

// awaitLinks needs one active link, and gives the others until the same deadline
// so that the run starts with all of them.
func (r *loadRig) awaitLinks(ctx context.Context, wait time.Duration) error {
	const poll = 10 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, wait)
	defer cancel()
	if err := r.vlr.Point.WaitReady(ctx); err != nil {
		return err
	}
	for {
		down := slices.DeleteFunc(r.vlr.Point.Status().Links, func(l stack.LinkStatus) bool { return l.Active })
		if len(down) == 0 {
			return nil
		}
		select {
		case <-time.After(poll):
		case <-ctx.Done():
			for _, l := range down {
				r.warnings = append(r.warnings, fmt.Sprintf("link %s was not active at the start", l.Name))
			}
			return nil
		}
	}
}
