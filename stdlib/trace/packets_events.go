package trace

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/capture"
)

// AllEvents reads a capture once, and returns its packets for each value of a
// key: "direction" (the default), "source", "destination", "port", "source_port",
// "destination_port", "protocol", "dscp", "vlan", "flow" or "interface".
//
// All share one Origin, the stamp of the capture's first packet, so their times
// can be compared.
func AllEvents(ctx context.Context, path, by string, o Options) (map[string]series.Events, error) {
	return read(ctx, path, o, func(r *reading) (map[string]series.Events, error) {
		switch {
		case !r.isCapture():
			return nil, errors.New("this is not a capture; read the events of a table for one value at a time, with where")
		case o.Dt != 0 || o.Start != "":
			return nil, errors.New("dt and start apply to a series, not to events")
		}
		held, err := r.holdPackets(cmp.Or(by, "direction"))
		if err != nil {
			return nil, err
		}
		account := r.account()
		all := make(map[string]series.Events, len(held.groups))
		for _, g := range held.groups {
			e := series.Events{Sizes: g.work, Origin: time.Unix(0, held.span.From).In(r.zone), Unit: r.unit, Reading: account}
			if e.Times, err = room(r, e.Times, len(g.times)); err != nil {
				return nil, err
			}
			for _, at := range g.times {
				e.Times = append(e.Times, float64(at-held.span.From)/1e9)
			}
			all[g.name] = e
		}
		return all, nil
	})
}

// packetGroup is the packets with one value of a key.
type packetGroup struct {
	name  string
	times []int64
	work  []float64
}

// heldPackets is a capture in memory. No group is empty, and each is sorted by time.
type heldPackets struct {
	groups []packetGroup
	// span is that of all packets, chosen or not.
	span capture.Stretch
}

func (r *reading) holdPackets(by string) (heldPackets, error) {
	var groups []packetGroup
	var timeline capture.Timeline
	var memory budget.Budget
	summary, err := r.eachPacket(by, func(a capture.Arrival) error {
		timeline.Add(a.At)
		if a.Group == capture.Rejected {
			return nil
		}
		if int(a.Group) == len(groups) {
			groups = append(groups, packetGroup{})
		}
		g := &groups[a.Group]
		if len(g.times) == cap(g.times) {
			more := max(len(g.times), 4)
			if err := memory.Spend(r.ctx, groupBytes+16*more); err != nil {
				return err
			}
			g.times, g.work = slices.Grow(g.times, more), slices.Grow(g.work, more)
		}
		g.times = append(g.times, a.At)
		g.work = append(g.work, r.packetWork(a))
		return nil
	})
	if err != nil {
		return heldPackets{}, err
	}
	verdict := timeline.Judge()
	held := heldPackets{span: verdict.Kept}
	for i, g := range groups {
		g.name = summary.Groups[i]
		if verdict.Stray.Packets > 0 {
			g.keepWithin(verdict.Kept)
		}
		if len(g.times) == 0 {
			continue
		}
		r.times, r.values, r.moved = g.times, g.work, nil
		if _, _, err := r.sortByTime(); err != nil {
			return heldPackets{}, err
		}
		g.times, g.work = r.times, r.values
		held.groups = append(held.groups, g)
	}
	r.reportCapture(summary, verdict)
	if len(held.groups) == 0 {
		return held, errOnlyStrays
	}
	return held, nil
}

var errOnlyStrays = errors.New("the only packets that match have stray stamps")

func (g *packetGroup) keepWithin(span capture.Stretch) {
	kept := 0
	for i, at := range g.times {
		if span.Holds(at) {
			g.times[kept], g.work[kept] = at, g.work[i]
			kept++
		}
	}
	g.times, g.work = g.times[:kept], g.work[:kept]
}

// readCapture reads every chosen packet into r.rows, sorted by time.
func (r *reading) readCapture() error {
	held, err := r.holdPackets("")
	if err != nil {
		return err
	}
	r.times, r.values = held.groups[0].times, held.groups[0].work
	return nil
}
