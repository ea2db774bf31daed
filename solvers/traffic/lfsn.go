package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/lfsn"
)

// LFSN is linear fractional stable noise, the counterpart of [FBM] with heavy
// tails (Samorodnitsky and Taqqu 1994). With d = H - 1/α and M a stable motion,
// the work up to time t is
//
//	mean·t + c ∫ (max(t-s, 0)^d - max(-s, 0)^d) dM(s),
//
// where c makes it stable with the scale scale·t^H. It has long memory for
// H > 1/α, and independent slots at H = 1/α. Its variance is infinite.
type LFSN struct {
	description
	mean, scale, alpha, hurst float64
	noise                     dist.Dist // of scale 1 and mean 0
}

// NewLFSN returns the noise for 1 < alpha < 2 and 0 < hurst < 1. beta, in
// [-1, 1], is the skewness of M, and for H ≥ 1/α also that of the work.
func NewLFSN(mean, scale, alpha, beta, hurst float64) (LFSN, error) {
	err := check.First(check.Finite("mean", mean), check.Positive("scale", scale),
		check.Open("alpha", alpha, 1, 2), check.Closed("beta", beta, -1, 1), check.Open("hurst", hurst, 0, 1))
	if err != nil {
		return LFSN{}, err
	}
	noise, err := dist.NewStable(alpha, beta, 1, 0)
	if err != nil {
		return LFSN{}, err
	}
	call := describe("lfsn", Param{"mean", mean}, Param{"scale", scale}, Param{"alpha", alpha}, Param{"beta", beta}, Param{"hurst", hurst})
	return LFSN{call, mean, scale, alpha, hurst, noise}, nil
}

// Mean is the mean work per unit of time.
func (s LFSN) Mean() float64 { return s.mean }

// Variance is +Inf for any t > 0.
func (LFSN) Variance(t float64) (float64, error) { return infiniteVariance(t) }

// Hurst is the exponent of self-similarity: the scale of the work grows like t^H.
func (s LFSN) Hurst() (float64, error) { return s.hurst, nil }

// Slot is 0: the model runs in continuous time.
func (LFSN) Slot() float64 { return 0 }

func (s LFSN) spectrum(context.Context, float64) (float64, error) {
	return 0, errNoVariance(s, "spectrum")
}

func (s LFSN) effectiveBandwidth(context.Context, float64) (float64, error) {
	return 0, fmt.Errorf("%v has heavy tails, so it has no effective bandwidth", s)
}

// Sampler prepares paths whose single slots have the exact scale. That of longer
// sums is within 0.5% for H ≥ 1/α, and within 4% below.
func (s LFSN) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	if err := checkGrid(n, dt); err != nil {
		return nil, err
	}
	noise := lfsn.Noise{Mean: s.mean, Scale: s.scale, Alpha: s.alpha, Hurst: s.hurst, Stable: s.noise}
	return asSampler(noise.Sampler(ctx, n, dt))
}

// wholePathCost allows for the many stable values behind each slot.
func (LFSN) wholePathCost() float64 { return 100 }
