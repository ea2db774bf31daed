package link

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/series"
)

func TestReplayByHand(t *testing.T) {
	// At a drain of 3 a slot, the backlog is 2, 0, 1, 0, 0, 3, 0, 0, 0, 0.
	x := series.Series{Values: []float64{5, 0, 4, 0, 0, 6, 0, 0, 0, 0}, Dt: 0.5}
	s, l, o, ctx := must(Measured(x)), Link{Capacity: 12, Buffer: 1, Availability: 0.5}, Options{}, t.Context()
	near(t, must(Overflow(ctx, s, l, o)), 0.2, 0, "overflow")
	near(t, must(Capacity(ctx, s, l, 0.1, o)), 16, 0, "capacity")
	near(t, must(Buffer(ctx, s, l, 0.2, o)), 1, 0, "buffer")
	near(t, must(Quantile(ctx, s, l, 0.9, o)), 2, 0, "quantile")
	near(t, must(Delay(ctx, s, l, 0.99, o)), 0.5, 0, "delay")
	near(t, must(Loss(ctx, x, l)), 0.2, 0, "loss")
	b := must(Moments(ctx, s, l, o))
	near(t, b.Mean, 0.6, 1e-14, "mean")
	near(t, b.Variance, 1.04, 1e-14, "variance")
	near(t, b.ThirdCentral, 1.512, 1e-14, "third")
	near(t, must(Capacity(ctx, s, Link{Buffer: 100}, 0.1, o)), 0, 0, "a buffer that holds everything")
}

func TestMeasuredCurvesMatchTheModel(t *testing.T) {
	model := onOff(1, exponential(1), exponential(1.5), 10)
	data := replayOf(model, 1<<19+777, 0.25)
	for _, time := range []float64{0.25, 0.7, 10, 100} {
		near(t, must(data.Variance(time)), must(model.Variance(time)), 0.08, "variance", time)
	}
	l, o := Link{Buffer: 50}, Options{Method: "effective_bandwidth"}
	near(t, must(Capacity(t.Context(), data, l, 0.01, o)), must(Capacity(t.Context(), model, l, 0.01, o)), 0.01, "effective bandwidth")
}

func TestLowPass(t *testing.T) {
	x := series.Series{Values: make([]float64, 105), Dt: 0.1}
	wave := func(cycles float64, i int) float64 { return math.Sin(2 * math.Pi * cycles * float64(i) / 105) }
	for i := range x.Values {
		x.Values[i] = 5 + wave(21, i) + wave(22, i)
	}
	for i, v := range must(LowPass(t.Context(), x, 2)).Values {
		near(t, v, 5+wave(21, i), 1e-12, i)
	}
}
