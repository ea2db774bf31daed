package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/capture"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
)

const (
	// leadPackets is how many packets may wait until their stamps are judged.
	leadPackets = 1 << 16
	// nearby is how far past the latest packet a stamp is believed at once.
	nearby = int64(30 * time.Minute)
)

// binCapture sums the chosen packets into slots, over the whole time of the capture.
func (r *reading) binCapture() (series.Series, error) {
	all, err := r.binPackets("")
	if err != nil {
		return series.Series{}, err
	}
	return all[0].Series, nil
}

// allCapture gives a series for each value of a key, or for each direction without
// one. All have one start and length, and the busiest comes first.
func (r *reading) allCapture(by string) ([]Labelled, error) {
	all, err := r.binPackets(cmp.Or(by, "direction"))
	if err != nil {
		return nil, err
	}
	totals := make(map[string]float64, len(all))
	for _, one := range all {
		totals[one.Name] = floats.Sum(one.Series.Values)
	}
	slices.SortStableFunc(all, func(a, b Labelled) int { return cmp.Compare(totals[b.Name], totals[a.Name]) })
	return all, nil
}

// binPackets sums packets into slots as they are read. The slots start at the
// earliest packet, so one that comes late and is earlier still costs a second pass.
func (r *reading) binPackets(by string) ([]Labelled, error) {
	if r.Dt == 0 && r.AutoDt {
		return r.binHeldPackets(by)
	}
	if r.Dt == 0 {
		return nil, errors.New("packets come at uneven times; give the length of a slot in seconds, as in dt: 0.01")
	}
	gate := &stampGate{bins: &packetBins{reading: r}, latest: -nearby - 1}
	summary, err := r.eachPacket(by, gate.add)
	if err != nil {
		return nil, err
	}
	verdict, err := gate.release()
	if err != nil {
		return nil, err
	}
	binned := gate.bins
	if !gate.passedExactly(verdict.Kept) {
		if binned, err = r.binAgain(by, verdict.Kept); err != nil {
			return nil, err
		}
	}
	r.reportCapture(summary, verdict)
	return binned.finish(summary.Groups, verdict.Kept.To)
}

func (r *reading) binAgain(by string, span capture.Stretch) (*packetBins, error) {
	if !r.file.Regular {
		return nil, fmt.Errorf(`the earliest packet comes late, and a pipe cannot be read twice; give start: "%d.%09d"`,
			span.From/1e9, span.From%1e9)
	}
	var err error
	if r.file, err = input.Open(r.ctx, r.path, nil); err != nil {
		return nil, err
	}
	defer r.file.Close()
	b := &packetBins{reading: r, first: span.From}
	_, err = r.eachPacket(by, func(a capture.Arrival) error {
		if !span.Holds(a.At) {
			return nil
		}
		return b.add(a.Group, a.At, r.packetWork(a))
	})
	return b, err
}

// binHeldPackets chooses Dt, for which it must see all packets first.
func (r *reading) binHeldPackets(by string) ([]Labelled, error) {
	held, err := r.holdPackets(by)
	if err != nil {
		return nil, err
	}
	var names []string
	packets := 0
	for _, g := range held.groups {
		names = append(names, g.name)
		packets += len(g.times)
	}
	r.Dt = slotForEvents(packets, held.span.From, held.span.To)
	b := &packetBins{reading: r, first: held.span.From}
	for group, g := range held.groups {
		for i, at := range g.times {
			if err := b.add(int32(group), at, g.work[i]); err != nil {
				return nil, err
			}
			if i%(1<<20) == 0 && r.ctx.Err() != nil {
				return nil, r.ctx.Err()
			}
		}
	}
	return b.finish(names, held.span.To)
}

// stampGate keeps stray stamps out of the slots. It lets a packet through if it
// is near those before it, and makes the first packets and the doubtful ones wait.
type stampGate struct {
	bins     *packetBins
	timeline capture.Timeline
	waiting  []capture.Arrival
	// The packets that have passed lie from earliest to latest.
	passed           int
	earliest, latest int64
}

func (g *stampGate) add(a capture.Arrival) error {
	g.timeline.Add(a.At)
	if a.At >= g.earliest && a.At <= g.latest+nearby {
		return g.pass(a)
	}
	g.waiting = append(g.waiting, a)
	if len(g.waiting) < leadPackets {
		return nil
	}
	_, err := g.release()
	return err
}

func (g *stampGate) pass(a capture.Arrival) error {
	g.passed++
	g.latest = max(g.latest, a.At)
	return g.bins.add(a.Group, a.At, g.bins.packetWork(a))
}

// release judges the stamps so far, and lets the waiting packets pass unless they are stray.
func (g *stampGate) release() (capture.Verdict, error) {
	verdict := g.timeline.Judge()
	if g.passed == 0 {
		g.bins.first = verdict.Kept.From
		g.earliest = verdict.Kept.From
	}
	g.earliest = min(g.earliest, verdict.Kept.From)
	for _, a := range g.waiting {
		if !verdict.Kept.Holds(a.At) {
			continue
		}
		if err := g.pass(a); err != nil {
			return verdict, err
		}
	}
	g.waiting = g.waiting[:0]
	return verdict, nil
}

// passedExactly reports whether the early judgements agree with the last.
func (g *stampGate) passedExactly(kept capture.Stretch) bool {
	startsRight := g.bins.first == kept.From || g.bins.Start != ""
	return startsRight && g.passed == kept.Packets && g.earliest == kept.From && g.latest == kept.To
}

// packetBins holds the slots of each group of packets.
type packetBins struct {
	*reading
	// first is the stamp of the capture's first packet.
	first int64
	// groups has nil for a group without a packet so far.
	groups []*bins
	memory budget.Budget
}

func (p *packetBins) add(group int32, at int64, work float64) (err error) {
	if group == capture.Rejected {
		return nil
	}
	for int(group) >= len(p.groups) {
		p.groups = append(p.groups, nil)
	}
	b := p.groups[group]
	if b == nil {
		if b, err = p.newBins(p.first); err != nil {
			return err
		}
		p.groups[group] = b
	}
	had := cap(b.sums)
	if err = b.add(at, work); err != nil || cap(b.sums) == had {
		return err
	}
	if len(b.sums) > maxSlots/len(p.groups) {
		return fmt.Errorf("%d series of %d slots are too many to hold; give a longer dt, or choose fewer packets with where",
			len(p.groups), len(b.sums))
	}
	return p.memory.Spend(p.ctx, groupBytes+8*(cap(b.sums)-had))
}

// finish lets every series run until the capture's last packet.
func (p *packetBins) finish(names []string, last int64) ([]Labelled, error) {
	var all []Labelled
	for group, b := range p.groups {
		if b == nil {
			continue
		}
		if err := p.add(int32(group), last, 0); err != nil {
			return nil, err
		}
		s, err := b.series()
		if err != nil {
			return nil, err
		}
		all = append(all, Labelled{Name: names[group], Series: s})
	}
	if len(all) == 0 {
		return nil, errOnlyStrays
	}
	return all, nil
}
