package link

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Captured presents events to the functions of this package, which replay them
// packet by packet. A packet arrives whole and waits until its last bit has left,
// and shares of time run from the first arrival to the last.
//
// Other methods, and sums, see the events in slots of about their mean gap.
func Captured(ctx context.Context, e series.Events) (traffic.Source, error) {
	if err := e.Validate(); err != nil {
		return nil, err
	}
	n := len(e.Times)
	if err := job.Reserve(ctx, 2*float64(n)); err != nil {
		return nil, err
	}
	flow := replay.Flow{Durations: make([]float64, n), Sizes: e.Sizes, Whole: true, Span: e.Times[n-1] - e.Times[0]}
	if flow.Span == 0 {
		return nil, errNoSpan
	}
	if flow.Sizes == nil {
		flow.Sizes = slices.Repeat([]float64{1}, n)
	}
	for i, size := range flow.Sizes {
		if size < 0 {
			return nil, fmt.Errorf("the size at index %d is %g; no size may be negative", i, size)
		}
		flow.Offered += size
		if i+1 < n {
			flow.Durations[i] = e.Times[i+1] - e.Times[i]
		}
	}
	c := &captured{flow: flow}
	c.binned = sync.OnceValue(c.bin)
	return c, check.First(
		check.Closed("the span of the events", flow.Span, 1e-100, 1e100),
		check.Closed("the total size of the events", flow.Offered, 0, 1e100),
	)
}

var errNoSpan = errors.New("the events span no time; there must be arrivals at two different times at least")

type captured struct {
	flow   replay.Flow
	binned func() *measured
}

// maxBins bounds the slots into which a capture is binned.
const maxBins = 1 << 20

func (c *captured) String() string   { return fmt.Sprintf("a capture of %d events", len(c.flow.Sizes)) }
func (c *captured) Mean() float64    { return c.flow.Offered / c.flow.Span }
func (c *captured) Slot() float64    { return c.flow.Span / float64(c.bins()) }
func (c *captured) bins() int        { return min(len(c.flow.Sizes), maxBins) }
func (c *captured) slots() *measured { return c.binned() }

func (c *captured) Variance(t float64) (float64, error) { return c.binned().Variance(t) }

func (c *captured) Hurst() (float64, error) {
	return 0, errors.New("measured events have no known Hurst parameter; estimate it")
}

func (c *captured) Sampler(context.Context, int, float64) (traffic.Sampler, error) {
	return nil, errors.New("measured events cannot be sampled; fit a model to them")
}

func (c *captured) bin() *measured {
	work, dt, t := make([]float64, c.bins()), c.Slot(), 0.0
	for i, size := range c.flow.Sizes {
		work[min(int(t/dt), len(work)-1)] += size
		t += c.flow.Durations[i]
	}
	return newMeasured(series.Series{Values: work, Dt: dt})
}

func (c *captured) replay() model { return packetReplay{&pathModel{whole: c.flow}, c} }

type packetReplay struct {
	*pathModel
	data *captured
}

func (m packetReplay) review(ctx context.Context, a answer) error {
	warnOverload(ctx, a, m.data.Mean())
	packets := float64(len(m.data.flow.Sizes))
	if a.target > 0 && a.target*packets < fewPeaks {
		job.Warn(ctx, "the target is so small a share of the %.0f packets that the answer rests on a few peaks, "+
			"and may not hold for other traffic", packets)
	}
	return nil
}
