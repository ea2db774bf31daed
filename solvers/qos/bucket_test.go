package qos

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

func TestBurstAgainstEveryWindow(t *testing.T) {
	x, e := burstySlots(7, 300), poissonPackets(7, 3, 300)
	for _, rate := range []float64{3.2, 4, 9} {
		var ofSlots, ofPackets float64
		for from := range 300 {
			for to := from; to < 300; to++ {
				ofSlots = max(ofSlots, floats.Sum(x.Series.Values[from:to+1])-rate*float64(to+1-from))
				ofPackets = max(ofPackets, floats.Sum(e.Events.Sizes[from:to+1])-rate*(e.Events.Times[to]-e.Events.Times[from]))
			}
		}
		near(t, "the slots' burst", must(Burst(t.Context(), x, rate)), ofSlots, 1e-12)
		near(t, "the packets' burst", must(Burst(t.Context(), e, rate)), ofPackets, 1e-12)
		near(t, "the slots' rate", must(Rate(t.Context(), x, ofSlots)), rate, 1e-9)
		near(t, "the packets' rate", must(Rate(t.Context(), e, ofPackets*(1+1e-12))), rate, 1e-9)
	}
	if _, err := Rate(t.Context(), e, 0.99*floats.Max(e.Events.Sizes)); err == nil {
		t.Error("a bucket passed a packet larger than itself")
	}
}

func TestTheLeastBucketJustPasses(t *testing.T) {
	x, e := burstySlots(8, 2000), poissonPackets(8, 3, 2000)
	for factor, passes := range map[float64]bool{1: true, 0.99: false} {
		for _, b := range must(Curve(t.Context(), e)) {
			out := must(EventsOutput(t.Context(), e.Events, Shaper{Capacity: b.Rate, Burst: factor * b.Burst}))
			if (len(out.Times) == 2000) != passes {
				t.Errorf("%g of %+v passes %d packets", factor, b, len(out.Times))
			}
		}
		for _, b := range must(Curve(t.Context(), x))[:24] {
			out := must(SeriesOutput(t.Context(), x.Series, Shaper{Capacity: b.Rate, Burst: factor * b.Burst}))
			if floats.EqualApprox(out.Values, x.Series.Values, 1e-9) != passes {
				t.Errorf("%g of %+v changes the slots, or fails to", factor, b)
			}
		}
	}
}

func TestOutputLacksWhatTheLinkLoses(t *testing.T) {
	ctx, l := t.Context(), link.Link{Capacity: 3.5, Buffer: 5}
	x, e := burstySlots(9, 2000).Series, poissonPackets(9, 3, 2000).Events
	x.Values = append(x.Values, 0, 0)
	slotsOut := must(SeriesOutput(ctx, x, Shaper{Capacity: 3.5, Buffer: 5}))
	near(t, "the slots' loss", 1-floats.Sum(slotsOut.Values)/floats.Sum(x.Values), must(link.Loss(ctx, x, l)), 1e-9)
	packetsOut := must(EventsOutput(ctx, e, Shaper{Capacity: 3.5, Buffer: 5}))
	loss := must(link.LossOf(ctx, must(link.Captured(ctx, e)), l, link.Options{}))
	near(t, "the packets' loss", 1-floats.Sum(packetsOut.Sizes)/floats.Sum(e.Sizes), loss, 1e-9)
}

func TestAShaperSpacesPackets(t *testing.T) {
	e := series.Events{Times: []float64{0, 0, 0, 10}, Sizes: []float64{2, 2, 2, 2}}
	for burst, want := range map[float64][]float64{0: {2, 4, 6, 12}, 3: {0, 1, 3, 10}} {
		out := must(EventsOutput(t.Context(), e, Shaper{Capacity: 1, Burst: burst, Buffer: math.Inf(1)}))
		if !slices.Equal(out.Times, want) {
			t.Errorf("with a burst of %g they leave at %v", burst, out.Times)
		}
	}
}
