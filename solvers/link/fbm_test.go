package link

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
)

// The values come from mpmath at 60 digits, for a mean and a variance of 1.
func TestGeneralizedGammaAtExtremeHurst(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct{ hurst, capacity, buffer, overflow, density, mean, variance, third float64 }{
		{0.001, 2, 38.6, 6.636153503192e-23, 8.734417870038e-22, 31.47425167907, 0.4964301420641, 0.007849551079532},
		{0.01, 1.5, 12, 0.0007310236121167, 0.003393712008233, 9.716040596253, 0.4827646075309, 0.02458454699299},
		{0.05, 100, 4, 0.03546360405695, 0.1389107827908, 3.044814790179, 0.2596115617701, 0.02484203665206},
		{0.999, 4, 1e6, 0.00219889749598, 2.249869168159e-11, inf, inf, inf},
	} {
		s, l, o := fbm(1, 1, c.hurst), Link{Capacity: c.capacity, Buffer: c.buffer}, Options{}
		near(t, must(Overflow(t.Context(), s, l, o)), c.overflow, 1e-10, c, "overflow")
		near(t, must(Density(t.Context(), s, l, o)), c.density, 1e-10, c, "density")
		near(t, must(Capacity(t.Context(), s, l, c.overflow, o)), c.capacity, 1e-9, c, "capacity")
		near(t, must(Buffer(t.Context(), s, l, c.overflow, o)), c.buffer, 1e-9, c, "buffer")
		b := must(Moments(t.Context(), s, l, o))
		near(t, b.Mean, c.mean, 1e-10, c, "mean")
		near(t, b.Variance, c.variance, 1e-9, c, "variance")
		near(t, b.ThirdCentral, c.third, 1e-6, c, "third")
	}
}

func TestBrownianMotionIsExact(t *testing.T) {
	for _, method := range []string{"generalized_gamma", "norros", huslerPiterbarg} {
		near(t, overflow(fbm(1, 1, 0.5), 1.5, 690, method), math.Exp(-690), 1e-11, method)
	}
}

func TestNoCapacityEmptiesAnFBMQueue(t *testing.T) {
	if c, err := Capacity(t.Context(), fbm(1, 1, 0.8), Link{}, 0.1, Options{}); err == nil {
		t.Errorf("got %g", c)
	}
}

func TestHuslerPiterbargConstant(t *testing.T) {
	const h, x = 0.7, 100.0
	got := must(Overflow(t.Context(), fbm(1, 1, h), Link{Capacity: 2, Buffer: x}, Options{Method: huslerPiterbarg, Constant: 0.4}))
	near(t, got, 0.4*math.Pow(x, (2*h*h-3*h+1)/h)*2.10208244560038e-12, 1e-10)
}

// Pickands' constant is E[max e^Z / ∫ e^Z] for Z(t) = √2 B(t) - |t|^2H on the
// whole line. A grid lowers the estimate, the more so the smaller H is.
func TestPickandsEstimate(t *testing.T) {
	const n, dt, paths = 1 << 13, 1.0 / 256, 1000
	for _, h := range []float64{0.6, 0.75, 0.9} {
		sampler, z, sum := must(fbm(1, 2, h).Sampler(t.Context(), n, dt)), make([]float64, n), 0.0
		drift := make([]float64, n)
		for i := range drift {
			time := float64(i-n/2) * dt
			drift[i] = time + math.Pow(math.Abs(time), 2*h)
		}
		for seed := range uint64(paths) {
			must(sampler.Start(t.Context(), rng.New(seed))).Fill(z)
			floats.Sub(floats.CumSum(z, z), drift)
			sum += math.Exp(floats.Max(z)-floats.LogSumExp(z)) / dt
		}
		within(t, 1/math.Gamma(1/(2*h)), sum/paths, 1.1, "hurst", h)
	}
}
