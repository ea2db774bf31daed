package qos

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func listen(t *testing.T) (context.Context, *strings.Builder) {
	t.Helper()
	var heard strings.Builder
	return job.With(t.Context(), job.Hooks{Warn: func(message string) { heard.WriteString(message + "\n") }}), &heard
}

func slots(work ...float64) Class { return Class{Series: series.Series{Values: work, Dt: 1}} }

func aligned(t *testing.T, classes ...Class) *Traffic {
	t.Helper()
	return must(Align(t.Context(), classes, 0, rng.New(1)))
}

// poissonPackets has n exponential sizes of mean 1.
func poissonPackets(seed uint64, rate float64, n int) Class {
	r := rand.New(rand.NewPCG(seed, 1))
	e := series.Events{Times: make([]float64, n), Sizes: make([]float64, n)}
	for i := range n {
		e.Times[i] = e.Times[max(i-1, 0)] + r.ExpFloat64()/rate
		e.Sizes[i] = r.ExpFloat64()
	}
	return Class{Events: e}
}

func burstySlots(seed uint64, n int) Class {
	r := rand.New(rand.NewPCG(seed, 2))
	work := make([]float64, n)
	for i := range work {
		work[i] = math.Floor(r.ExpFloat64() * r.ExpFloat64() * 3)
	}
	return slots(work...)
}

func bellcore(t *testing.T) []float64 {
	t.Helper()
	var work []float64
	for line := range strings.Lines(string(must(os.ReadFile(testenv.Shared(t, "data/series/BC-pAug89-first100k-bytes-10ms.txt"))))) {
		if line[0] != '#' {
			work = append(work, must(strconv.ParseFloat(strings.TrimSpace(line), 64)))
		}
	}
	return work
}

func TestReferenceValues(t *testing.T) {
	work := bellcore(t)
	halves, buffers := aligned(t, slots(work[:12604]...), slots(work[12604:]...)), []float64{5000, 50000}
	priority := must(halves.Share(t.Context(), Link{Capacity: 6000, Discipline: Priority}, buffers, 0.99))
	near(t, "the overflow", priority[1].Overflow, 0.0683116470962, 1e-9)
	weighted := must(halves.Share(t.Context(), Link{Capacity: 6000, Discipline: Weighted, Weights: []float64{3, 1}}, buffers, 0.99))
	near(t, "the backlog", weighted[0].MeanBacklog, 1306.12599175, 1e-9)
	near(t, "the burst", must(Burst(t.Context(), slots(work...), 6000)), 37360, 1e-9)
}

func TestSlotsByHand(t *testing.T) {
	both := aligned(t, slots(6, 0, 3, 0), slots(2, 2, 0, 0))
	for _, c := range []struct {
		link             Link
		backlogs, delays [2]float64
	}{
		// The backlogs after the first slot are 2 and 2. The second class then has half of the next slot's service.
		{Link{Discipline: Priority}, [2]float64{2, 2 + 2 + 1}, [2]float64{0.5, 1 + 1.25 + 0.25}},
		{Link{Discipline: Weighted}, [2]float64{4 + 2 + 1, 0}, [2]float64{1.5 + 0.5 + 0.25, 0}},
		{Link{Discipline: FIFO}, [2]float64{3 + 0 + 1, 1 + 2}, [2]float64{1 + 0.5 + 0.25, 1 + 0.5 + 0.25}},
	} {
		c.link.Capacity = 4
		for i, r := range must(both.Share(t.Context(), c.link, nil, 0.5)) {
			near(t, string(c.link.Discipline)+" backlog", 4*r.MeanBacklog, c.backlogs[i], 1e-12)
			near(t, string(c.link.Discipline)+" delay", 4*r.MeanDelay, c.delays[i], 1e-12)
		}
	}
}

func everyLink(capacity float64) []Link {
	var links []Link
	for _, whole := range []bool{false, true} {
		links = append(links,
			Link{capacity, FIFO, nil, whole}, Link{capacity, Priority, nil, whole}, Link{capacity, Weighted, []float64{5, 2, 1}, whole})
	}
	return links
}

// No discipline idles, so the backlogs always add up to that of the merged traffic.
func TestWorkIsConserved(t *testing.T) {
	for capacity, all := range map[float64]*Traffic{
		9.5: aligned(t, burstySlots(1, 5000), burstySlots(2, 5000), burstySlots(3, 5000)),
		1.1: aligned(t, poissonPackets(1, 0.3, 3000), poissonPackets(2, 0.2, 2000), poissonPackets(3, 0.4, 4000)),
	} {
		var totals []float64
		for _, l := range everyLink(capacity) {
			r := must(all.Share(t.Context(), l, nil, 0.9))
			totals = append(totals, r[0].MeanBacklog+r[1].MeanBacklog+r[2].MeanBacklog)
		}
		near(t, "the largest total", slices.Max(totals), slices.Min(totals), 1e-8)
	}
}

func TestOneClassIsAPlainLink(t *testing.T) {
	ctx, plain := t.Context(), link.Link{Capacity: 3.5, Buffer: 6}
	x, e := burstySlots(4, 5000), poissonPackets(4, 3, 5000)
	for _, discipline := range []Discipline{FIFO, Priority, Weighted} {
		l := Link{Capacity: plain.Capacity, Discipline: discipline}
		r := must(aligned(t, x).Share(ctx, l, []float64{6}, 0.99))[0]
		source := must(link.Measured(x.Series))
		near(t, "the slots' overflow", r.Overflow, must(link.Overflow(ctx, source, plain, link.Options{})), 1e-9)
		near(t, "the slots' delay", r.Delay, must(link.Delay(ctx, source, plain, 0.99, link.Options{})), 1e-9)
		least := must(aligned(t, x).Capacity(ctx, l, []Target{{Overflow: 0.01, Buffer: 6}}))
		near(t, "the capacity", least, must(link.Capacity(ctx, source, plain, 0.01, link.Options{})), 2e-5)

		r = must(aligned(t, e).Share(ctx, l, []float64{6}, 0.99))[0]
		near(t, "the packets' overflow", r.Overflow, must(link.Overflow(ctx, must(link.Captured(ctx, e.Events)), plain, link.Options{})), 1e-9)
	}
}

// Cobham's formulas, for two Poisson classes with exponential sizes and loads of 0.3 and 0.4.
func TestPacketsAgainstCobham(t *testing.T) {
	both := aligned(t, poissonPackets(5, 0.3, 150_000), poissonPackets(6, 0.4, 200_000))
	for _, c := range []struct {
		link Link
		want [2]float64
	}{
		{Link{1, FIFO, nil, true}, [2]float64{1 / 0.3, 1 / 0.3}},
		{Link{1, Priority, nil, false}, [2]float64{1 / 0.7, 1 / 0.7 / 0.3}},
		{Link{1, Priority, nil, true}, [2]float64{2, 1 + 1/0.3}},
		{Link{1, Weighted, []float64{1e6, 1}, false}, [2]float64{1 / 0.7, 1 / 0.7 / 0.3}},
		{Link{1, Weighted, []float64{1e6, 1}, true}, [2]float64{2, 1 + 1/0.3}},
	} {
		for i, r := range must(both.Share(t.Context(), c.link, nil, 0.99)) {
			near(t, string(c.link.Discipline)+" delay", r.MeanDelay, c.want[i], 0.03)
		}
	}
}

func TestWeightsDivideABusyLink(t *testing.T) {
	burst := func(end float64) Class {
		return Class{Events: series.Events{Times: append(make([]float64, 300), end)}}
	}
	for _, whole := range []bool{false, true} {
		r := must(aligned(t, burst(1000), burst(1000)).Share(t.Context(), Link{1, Weighted, []float64{3, 1}, whole}, nil, 0.5))
		near(t, "the heavier class's last delay", r[0].MaxDelay, 400, 0.005)
		near(t, "the lighter class's", r[1].MaxDelay, 600, 1e-9)
	}
}

func TestFluidSourcesAgainstTheirFormula(t *testing.T) {
	period := must(dist.NewExponential(1))
	voice := must(traffic.NewOnOff(1, period, period, 4))
	r := must(aligned(t, Class{Source: voice}, Class{Source: voice}).Share(t.Context(), Link{Capacity: 2.6, Discipline: Priority},
		[]float64{1, 1}, 0.99))
	near(t, "the overflow", r[0].Overflow, must(link.Overflow(t.Context(), voice, link.Link{Capacity: 2.6, Buffer: 1}, link.Options{})), 0.06)
}

// Under preemptive priority the packets see M/D/1, whatever flows beside them.
func TestPacketsBesideAFluidKeepTheirQueue(t *testing.T) {
	period := must(dist.NewExponential(0.1))
	voice := must(traffic.NewRenewal(must(dist.NewExponential(1))))
	data := must(traffic.NewOnOff(2, period, period, 1))
	r := must(aligned(t, Class{Source: voice}, Class{Source: data}).Share(t.Context(), Link{Capacity: 4, Discipline: Priority}, nil, 0.99))
	near(t, "the delay of the packets", r[0].MeanDelay, 0.25+0.25*0.25/(2*0.75), 0.01)
	near(t, "the rate of the fluid", r[1].Rate, 1, 0.02)
}

func TestBrownianSourceGetsFineSlots(t *testing.T) {
	ctx, heard := listen(t)
	all := aligned(t, Class{Source: must(traffic.NewFBM(100, 1, 0.5))})
	r := must(all.Share(ctx, Link{Capacity: 101, Discipline: Priority}, []float64{0.5}, 0.99))
	near(t, "the overflow", r[0].Overflow, math.Exp(-1), 0.15)
	must(all.Share(ctx, Link{Capacity: 101, Discipline: Priority}, []float64{0.01}, 0.99))
	if strings.Count(heard.String(), "choose a shorter dt") != 1 {
		t.Errorf("the warnings are %q", heard)
	}
}

func TestANoisySimulationWarns(t *testing.T) {
	all := aligned(t, Class{Source: must(traffic.NewRenewal(must(dist.NewExponential(1))))})
	for capacity, noisy := range map[float64]bool{1.005: true, 1.3: false} {
		ctx, heard := listen(t)
		must(all.Share(ctx, Link{Capacity: capacity, Discipline: FIFO}, nil, 0.99))
		if strings.Contains(heard.String(), "may be off by") != noisy {
			t.Errorf("at a capacity of %g the warnings are %q", capacity, heard)
		}
	}
}

func TestCapacityMeetsEachTarget(t *testing.T) {
	all := aligned(t, poissonPackets(1, 0.3, 3000), poissonPackets(2, 0.2, 2000), poissonPackets(3, 0.4, 4000))
	targets := []Target{{Delay: 4, Probability: 0.95}, {}, {Overflow: 0.02, BufferTime: 6}}
	for _, l := range everyLink(0) {
		least := must(all.Capacity(t.Context(), l, targets))
		for factor, want := range map[float64]bool{1: true, 0.99: false} {
			l.Capacity = factor * least
			r := must(all.Share(t.Context(), l, []float64{0, 0, 6 * l.Capacity}, 0.95))
			if (r[0].Delay <= 4 && r[2].Overflow <= 0.02*(1+1e-9)) != want {
				t.Errorf("%+v: %+v", l, r)
			}
		}
	}
}

func TestClassesGoByTheirDates(t *testing.T) {
	noon := time.Date(2024, 3, 14, 12, 0, 0, 0, time.UTC)
	dated := func(c Class, seconds int) Class {
		c.Series.Origin = noon.Add(time.Duration(seconds) * time.Second)
		c.Events.Origin = c.Series.Origin
		return c
	}
	twoPackets := Class{Events: series.Events{Times: []float64{0, 1.5}}}
	for _, c := range []struct {
		classes []Class
		want    []float64
		warning string
	}{
		{[]Class{dated(slots(1, 2, 3, 4, 5), 0), dated(slots(6, 7, 8, 9), 2)}, []float64{3, 4, 5, 6, 7, 8}, "only the 3 slots"},
		{[]Class{dated(slots(1, 2), 0), dated(slots(6, 7), 2)}, []float64{1, 2, 6, 7}, "different times"},
		{[]Class{dated(slots(1, 2), 0), slots(6, 7)}, []float64{1, 2, 6, 7}, ""},
		{[]Class{dated(twoPackets, 1), dated(slots(6, 7, 8), 0)}, []float64{0, 1, 1, 6, 7, 8}, ""},
		{[]Class{dated(twoPackets, 1), dated(twoPackets, 0)}, []float64{1, 2.5, 0, 1.5}, ""},
	} {
		ctx, heard := listen(t)
		all := must(Align(ctx, c.classes, 0, rng.New(1)))
		got := slices.Concat(all.slots...)
		for _, p := range all.packets {
			got = append(got, p.times...)
		}
		if !slices.Equal(got, c.want) || !strings.Contains(heard.String(), c.warning) || c.warning == "" && heard.Len() > 0 {
			t.Errorf("got %v, want %v; warned %q", got, c.want, heard)
		}
	}
}

func TestReplaysStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, all := range []*Traffic{aligned(t, burstySlots(1, 10)), aligned(t, poissonPackets(1, 1, 10))} {
		_, err := all.Capacity(ctx, Link{Discipline: Priority}, []Target{{Overflow: 0.1}})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func BenchmarkSharePackets(b *testing.B) {
	classes := []Class{poissonPackets(1, 0.2, 200_000), poissonPackets(2, 0.3, 300_000), poissonPackets(3, 0.5, 500_000)}
	all := must(Align(b.Context(), classes, 0, rng.New(1)))
	for b.Loop() {
		must(all.Share(b.Context(), Link{1.3, Weighted, []float64{5, 2, 1}, true}, nil, 0.99))
	}
}
