package link

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// Each approximation has a known error, which it must keep: its overflow over the true
// one lies in a narrow band, at the buffer where that is 1e-3.
func TestApproximationsKeepTheirErrors(t *testing.T) {
	for _, c := range []struct {
		source   traffic.Source
		capacity float64
		ratios   map[string]float64
	}{
		{must(traffic.NewARMA(1, []float64{0.6}, nil, 4.11392, 1)), 3, map[string]float64{
			"exponential_tail": 1.45, "moving_exponential": 0.8, "maximum_variance": 1.1, "windows": 1.1,
		}},
		{cyclicFluid(), 2.5, map[string]float64{"effective_bandwidth": 1.5}},
		{onOff(1, exponential(1), exponential(1.5), 40), 20, map[string]float64{
			"maximum_variance": 0.73, "effective_bandwidth": 17, "quasi_stationary": 0.9,
		}},
		{onOff(10, pareto(2.2, 1), exponential(9), 1), 5, map[string]float64{"heavy_tail": 1}},
		{onOff(1, pareto(1.8, 1), exponential(3), 10), 5.5, map[string]float64{"heavy_tail": 0.9}},
		{must(traffic.NewPLBP(10, 1, 1.8, 1)), 19, map[string]float64{"quasi_stationary": 0.35}},
	} {
		const target = 1e-3
		x := must(Buffer(t.Context(), c.source, Link{Capacity: c.capacity}, target, Options{}))
		for method, ratio := range c.ratios {
			within(t, overflow(c.source, c.capacity, x, method)/target, ratio, 1.2, c.source, method)
		}
	}
}

// slottedFBM is fractional Gaussian noise.
type slottedFBM struct{ traffic.Gaussian }

func (slottedFBM) Slot() float64 { return 1 }

// An importance sampler gave these for the slotted queue, to 1.5%.
func TestGaussianMethodsFarInTheTail(t *testing.T) {
	within(t, overflow(slottedFBM{fbm(1, 1, 0.5).(traffic.Gaussian)}, 1.5, 20, "maximum_variance"), 1.151e-9, 1.1, "hurst 0.5")
	within(t, overflow(slottedFBM{fbm(1, 1, 0.8).(traffic.Gaussian)}, 3, 40, "maximum_variance"), 3.73e-9, 1.7, "hurst 0.8")
	within(t, overflow(slottedFBM{fbm(1, 1, 0.5).(traffic.Gaussian)}, 1.5, 20, "windows"), 1.151e-9, 1.2, "windows at hurst 0.5")
	within(t, overflow(slottedFBM{fbm(1, 1, 0.8).(traffic.Gaussian)}, 3, 40, "windows"), 3.73e-9, 1.5, "windows at hurst 0.8")
}

// everyTerm is the quasi-stationary overflow without shortcuts: every τ of a fine
// grid, every shorter time and every number of long bursts. The burst rate is 1.
func everyTerm(b traffic.Bursts, capacity, x float64) float64 {
	var times, variances []float64
	best := 0.0
	for tau := 0.01; tau < 3e3; tau *= 1.04 {
		times, variances = append(times, tau), append(variances, must(b.Variance(tau)))
		long, sum := b.ArrivalRate()*dist.Excess(b.Duration(), tau), 0.0
		for n := max(0, math.Floor(long-6*math.Sqrt(long))); n < long+12*math.Sqrt(long)+30; n++ {
			left, y := capacity-n-(b.Mean()-long), math.Inf(1)
			for i, t := range times {
				y = min(y, max(0, x+left*t)/math.Sqrt(variances[i]-long*t*t))
			}
			z := left / math.Sqrt(b.Mean()-long)
			sum += math.Exp(numeric.LogPoisson(n, long) + numeric.NormalLogTail(z) + max(z, 0)*z/2 - y*y/2)
		}
		best = max(best, sum)
	}
	return best
}

func TestQuasiStationaryShortcuts(t *testing.T) {
	for _, c := range []struct {
		bursts           traffic.Bursts
		capacity, buffer float64
	}{
		{must(traffic.NewPLBP(10, 1, 1.5, 1)), 30, 0.1},
		{must(traffic.NewPLBP(10, 1, 1.5, 1)), 30, 100},
		{must(traffic.NewPPBP(0.2, 1, 1.3, 1)), 3.5, 5},
		{must(traffic.NewPPBP(1000, 1, 1.4, 1)), 3700, 100},
		{must(traffic.NewBursts(300, 1, exponential(1))), 350, 30},
	} {
		near(t, overflow(c.bursts, c.capacity, c.buffer, "quasi_stationary"), everyTerm(c.bursts, c.capacity, c.buffer), 0.02, c)
	}
}

func BenchmarkQuasiStationaryCurve(b *testing.B) {
	for name, s := range map[string]traffic.Source{
		"ten":       must(traffic.NewPLBP(10, 1, 1.5, 1)),
		"million":   must(traffic.NewPLBP(1e6, 1, 1.5, 1)),
		"lognormal": must(traffic.NewBursts(1e6, 1, must(dist.NewLognormal(0, 1.5)))),
	} {
		b.Run(name, func(b *testing.B) {
			deviation := math.Sqrt(s.Mean())
			for b.Loop() {
				for i := range 20 {
					overflow(s, s.Mean()+2*deviation, deviation*math.Exp2(float64(i-8)), "quasi_stationary")
				}
			}
		})
	}
}
