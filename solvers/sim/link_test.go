package sim

import (
	"fmt"
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestFluidAgreesWithTheSolver(t *testing.T) {
	ctx, wantWarning := listening(t)
	for _, row := range must(Link(ctx, voices(10), steady(5.5, 1, 0, 2), LinkRun{Run: strict})) {
		l := link.Link{Capacity: 5.5, Buffer: row.Buffer}
		wantCovered(t, fmt.Sprint("overflow at ", row.Buffer), row.Overflow, must(link.Overflow(ctx, voices(10), l, link.Options{})))
		wantCovered(t, "mean backlog", row.MeanBacklog, must(link.Moments(ctx, voices(10), l, link.Options{})).Mean)
	}
	wantWarning("")
}

// Poisson arrivals of exponential size are an M/M/1 queue, whose backlog is its wait.
func TestArrivalsOnALink(t *testing.T) {
	source := must(traffic.NewCompound(must(traffic.NewPoisson(0.5)), fixed(1), exponential(1)))
	row := must(Link(t.Context(), source, steady(1, 2), LinkRun{Run: strict}))[0]
	wantCovered(t, "overflow", row.Overflow, 0.5/math.E)
	wantCovered(t, "mean backlog", row.MeanBacklog, 1)

	// A finite dam has the unlimited one's law, cut off at its size.
	spec := steady(1, 2)
	spec.Finite = true
	empty := 0.5 / (1 - 0.5/math.E)
	wantCovered(t, "loss", must(Link(t.Context(), source, spec, LinkRun{Run: strict}))[0].Loss, 1-(1-empty)/0.5)
}

func TestFiniteFluidBuffer(t *testing.T) {
	const capacity, on, up, down = 0.5, 0.4, 1 / 1.5, 1.0
	spec := steady(capacity, 0, 1)
	spec.Finite = true
	for _, row := range must(Link(t.Context(), voices(1), spec, LinkRun{Run: strict})) {
		// The two-state balance equations, with no mass at 0 while on or at the top while off.
		decay := math.Exp(-row.Buffer * (down/(1-capacity) - up/capacity))
		ratio := on * (1 - capacity) / ((1 - on) * capacity)
		full := on * (1 - ratio) * decay / (1 - ratio*decay)
		wantCovered(t, "time full", row.Overflow, full)
		wantCovered(t, "loss", row.Loss, full*(1-capacity)/on)
	}
}

func TestBrownianLimit(t *testing.T) {
	ctx, source, exact := t.Context(), must(traffic.NewFBM(1, 1, 0.5)), math.Exp(-1)
	for _, row := range must(Link(ctx, source, steady(1.5, 1), LinkRun{Run: Run{Confidence: 0.999}, Dts: []float64{0.16, 0.04, 0.01}})) {
		// Siegmund's correction moves the level by 0.5826 deviations of a slot.
		wantCovered(t, fmt.Sprint("overflow with dt ", row.Dt), row.Overflow, exact*math.Exp(-0.5826*math.Sqrt(row.Dt)))
	}
	wantCovered(t, "extrapolated", must(Link(ctx, source, steady(1.5, 1), LinkRun{Run: strict}))[0].Overflow, exact)
	// Brownian motion between two walls loses spare/(exp(2·spare·buffer/variance) - 1) at the upper one.
	finite := steady(1.5, 1)
	finite.Finite = true
	wantCovered(t, "loss", must(Link(ctx, source, finite, LinkRun{}))[0].Loss, 0.5/(math.E-1))
	finite.Capacity = 1
	wantCovered(t, "loss at load 1", must(Link(ctx, source, finite, LinkRun{}))[0].Loss, 0.5)
	// Slots that suit a huge buffer cannot resolve the mean backlog, and its interval must show that.
	if e := must(Link(ctx, source, steady(1.5, 1e6), LinkRun{Run: Run{Budget: 1e6}}))[0].MeanBacklog; !e.Covers(1) {
		t.Errorf("the mean backlog is %v; want an interval round 1", e)
	}
	rare := LinkRun{Run: Run{Precision: 0.2}, Method: Importance}
	wantCovered(t, "extrapolated and rare", must(Link(ctx, source, steady(1.5, 27), rare))[0].Overflow, math.Exp(-27))
}

func TestImportance(t *testing.T) {
	ctx := t.Context()
	run := LinkRun{Run: strict, Method: Importance, Dts: []float64{1}}
	wantCovered(t, "H = 0.8", must(Link(ctx, must(traffic.NewFBM(1, 1, 0.8)), steady(3, 40), run))[0].Overflow, 3.73e-9)
	rows := must(Link(ctx, must(traffic.NewFBM(1, 1, 0.5)), steady(4, 1, 80), run))
	// Only the first slot matters at the small buffer, and the large one is far below 1e-154.
	if p := rows[0].Overflow; math.Abs(p.Value/numeric.NormalTail(4)-1) > 0.05 || !(rows[1].Overflow.StdErr > 0) {
		t.Errorf("got %v", rows)
	}
	ar := must(traffic.NewARMA(1, []float64{0.6}, nil, 1, 1))
	plain := must(Link(ctx, ar, steady(2, 8), LinkRun{Run: strict}))[0]
	wantAgreement(t, "AR(1)", must(Link(ctx, ar, steady(2, 8), run))[0].Overflow, plain.Overflow)
}

func TestFastAgreesWithPlain(t *testing.T) {
	source := must(traffic.Superpose(must(traffic.NewPLBP(2, 1, 1.3, 1)), must(traffic.NewConstant(3))))
	for _, dts := range [][]float64{nil, {1}} {
		run := LinkRun{Run: Run{Replications: 2000, Length: 100, Warmup: 50}, Dts: dts}
		plain := must(Link(t.Context(), source, steady(14, 5), run))[0]
		run.Method = Fast
		fast := must(Link(t.Context(), source, steady(14, 5), run))[0]
		wantAgreement(t, "overflow", plain.Overflow, fast.Overflow)
		if fast.Overflow.StdErr > 0.8*plain.Overflow.StdErr {
			t.Errorf("the fast method gives %v, and the plain one %v", fast.Overflow, plain.Overflow)
		}
	}
}

// A constant rate of 1 on a channel that sends 2 or nothing in a frame of 1 is a
// random walk, whose level at the end of a frame is geometric.
func TestFading(t *testing.T) {
	const ratio = 0.25 / 0.75
	ctx, source := t.Context(), must(traffic.NewConstant(1))
	spec := LinkSpec{Link: link.Link{Capacity: 2, Buffer: 1.5, Availability: 0.75}, Frame: 1}
	wantCovered(t, "in slots", must(Link(ctx, source, spec, LinkRun{Run: strict, Dts: []float64{1}}))[0].Overflow, ratio*ratio)
	// Half of each step between the levels 1 and 2 lies above 1.5, as do all higher ones.
	wantCovered(t, "continuous", must(Link(ctx, source, spec, LinkRun{Run: strict}))[0].Overflow, 0.25*(ratio+ratio*ratio))

	// In a slot of 100 frames, 2 Binomial(100, 0.75) can be sent.
	spec.Frame, spec.Buffer, spec.Finite = 0.01, 0, true
	source, short := must(traffic.NewConstant(1.41)), 0.0
	for k := range 71 {
		short += math.Exp(numeric.LogBinomial(float64(k), 100, 0.75))
	}
	run := LinkRun{Run: Run{Replications: 32, Length: 500, Warmup: 1, Confidence: 0.9999}, Dts: []float64{1}}
	wantCovered(t, "many frames a slot", must(Link(ctx, source, spec, run))[0].Overflow, short)
}

// The source is idle for 1e10 frames at a time, which a run could never walk through.
func TestIdleFramesCostNothing(t *testing.T) {
	source := must(traffic.NewOnOff(1, fixed(1), exponential(1e8), 1))
	spec := LinkSpec{Link: link.Link{Capacity: 1, Availability: 0.5}, Frame: 0.01}
	row := must(Link(t.Context(), source, spec, LinkRun{Run: Run{Replications: 32, Length: 1e10}}))[0]
	// Work of 1 takes 2 to send, less the first frames that keep up.
	if busy := row.Overflow.Value * 1e8; math.Abs(busy-2) > 0.15 {
		t.Errorf("each burst keeps the link busy for %g", busy)
	}
}

// The variance of this source falls from the first slot to the second, and grows only slowly.
func TestImportanceLooksBeyondARipple(t *testing.T) {
	source := must(traffic.NewARMA(0, []float64{-0.7}, nil, 1, 1))
	run := LinkRun{Run: Run{Precision: 0.15}}
	plain := must(Link(t.Context(), source, steady(0.04, 15), run))[0]
	run.Method = Importance
	wantAgreement(t, "overflow", must(Link(t.Context(), source, steady(0.04, 15), run))[0].Overflow, plain.Overflow)
}

func TestPacketsBesideAFlow(t *testing.T) {
	ctx := t.Context()
	packets := must(traffic.NewCompound(must(traffic.NewPoisson(0.05)), fixed(1), exponential(1)))
	// A flow that always has the rate 1 leaves the packets an M/M/1 queue.
	flow := must(traffic.NewMarkovFluid([][]float64{{-1, 1}, {1, -1}}, []float64{1, 1}))
	both := must(traffic.Superpose(packets, flow))
	run := LinkRun{Run: Run{Replications: 32, Length: 4000, Warmup: 100, Confidence: 0.999}}
	row := must(Link(ctx, both, steady(2, 2), run))[0]
	wantCovered(t, "overflow", row.Overflow, 0.05*math.Exp(-0.95*2))
	finite := steady(2, 2)
	finite.Finite = true
	alone := finite
	alone.Capacity = 1
	got, want := must(Link(ctx, both, finite, run))[0], must(Link(ctx, packets, alone, run))[0]
	wantAgreement(t, "the share of packets cut", got.Overflow, want.Overflow)

	// Noise of so long a memory would set slots far longer than a packet takes.
	noisy := must(traffic.Superpose(packets, must(traffic.NewFBM(0, 1e-4, 0.9))))
	wantCovered(t, "beside fBm", must(Link(ctx, noisy, steady(1, 2), run))[0].Overflow, 0.05*math.Exp(-0.95*2))
}
