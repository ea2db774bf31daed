package traffic

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/circle"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// TES is the transform-expand-sample series of Jagerman and Melamed (1992). A point
// U walks round a circle of length 1, in steps drawn from the innovation, and so
// stays uniform. The work in a slot is the marginal's quantile at S(U), where the
// stitching S rises from 0 to 1 on [0, ξ] and falls back on [ξ, 1]. The marginal
// is thus exact, while the steps set the autocorrelation.
//
// With sign -1, every other slot uses 1-U. Which ones is drawn for each path,
// which makes the series stationary.
type TES struct {
	timeSeries
	marginal, innovation dist.Dist
	stitching            float64
	sign                 int
	phi                  *circle.Harmonics // of a step; nil if the variance is infinite
	// periodic is set if the steps keep to a lattice, so that a path never forgets its start.
	periodic bool
}

// NewTES returns the series whose work in a slot of length dt has the given
// marginal. stitching is ξ, in [0, 1], where 1 means none; sign is 1 or -1.
func NewTES(ctx context.Context, marginal, innovation dist.Dist, stitching float64, sign int, dt float64) (TES, error) {
	err := check.First(checkMarginal(ctx, marginal, dt), check.Probability("stitching", stitching),
		check.That(sign == 1 || sign == -1, "sign", float64(sign), "be 1 or -1"))
	if err != nil {
		return TES{}, err
	}
	if innovation == nil {
		return TES{}, fmt.Errorf("innovation is missing; it must be a distribution")
	}
	call := describeSlotted("tes", dt, Param{"marginal", marginal}, Param{"innovation", innovation},
		Param{"stitching", stitching}, Param{"sign", sign})
	s := TES{marginal: marginal, innovation: innovation, stitching: stitching, sign: sign}
	s.timeSeries = timeSeries{description: call, rate: marginal.Mean() / dt, slot: dt, exponent: 0.5}
	if math.IsInf(marginal.Variance(), 1) {
		return s, nil
	}
	s.phi, err = circle.StepHarmonics(ctx, innovation)
	if err != nil {
		return TES{}, err
	}
	law, err := circle.NewLaw(ctx, marginal, s.phi, stitching, sign)
	if err != nil {
		return TES{}, err
	}
	s.law = law
	s.periodic = law.Persists(dist.IsDiscrete(innovation))
	return s, nil
}

// Hurst is 1/2, since the covariances fall geometrically.
func (s TES) Hurst() (float64, error) {
	if s.periodic {
		return 0, s.errLattice("Hurst parameter")
	}
	return s.timeSeries.Hurst()
}

func (s TES) spectrum(ctx context.Context, f float64) (float64, error) {
	if s.periodic {
		return 0, s.errLattice("spectral density")
	}
	return s.timeSeries.spectrum(ctx, f)
}

func (s TES) errLattice(what string) error {
	return fmt.Errorf("innovation is %v, whose steps never let a path forget its start, so the series has no %s", s.innovation, what)
}

// effectiveBandwidth is the growth of log E exp(θ·work) along the walk, over θ.
func (s TES) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	if s.periodic {
		return 0, s.errLattice("effective bandwidth")
	}
	law := dist.WithContext(ctx, s.marginal)
	single, err := dist.LogMGF(law, theta)
	if err != nil {
		return 0, err
	}
	if s.law == nil || math.IsInf(single, 1) {
		return 0, fmt.Errorf("theta is %g, where the tail of %v is too heavy for an effective bandwidth", theta, s.marginal)
	}
	size := theta * math.Sqrt(s.marginal.Variance())
	if size < 1e-6 { // rounding would swamp the growth
		return s.rate + theta*s.law.Density(0)/s.slot/2, nil
	}
	exponents := make([]float64, circle.Cells)
	for i := range exponents {
		exponents[i] = theta*s.distort(law, (float64(i)+0.5)/circle.Cells) - single
		if err := ctx.Err(); err != nil {
			return 0, err
		}
	}
	growth, err := s.phi.Growth(ctx, exponents, s.sign < 0, 1e-8*min(size, 1))
	if errors.Is(err, circle.ErrUnsettled) {
		const advice = "estimate it from a generated path"
		return 0, fmt.Errorf("theta is %g, where the effective bandwidth does not settle for steps of %v; %s", theta, s.innovation, advice)
	}
	return max((single+growth)/theta/s.slot, s.rate), err
}

// Sampler prepares paths that stream, from a uniform point of the circle.
func (s TES) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.slot, n, dt, func(ctx context.Context, r *rng.Stream) Path {
		u, reflect := r.Float64(), s.sign < 0 && r.Float64() < 0.5
		spare := rng.New(r.Uint64())
		steps, law := stream.Independent(ctx, s.innovation, r), dist.WithContext(ctx, s.marginal)
		return stream.PathFunc(func(work []float64) {
			steps.Fill(work)
			for i, step := range work {
				// Some laws take a millisecond a quantile.
				if i%32 == 0 && ctx.Err() != nil {
					return
				}
				if math.Abs(step) > 1<<40 && !s.periodic {
					step = spare.Float64() // a float this large has lost its fraction
				}
				u += step - math.Floor(step)
				u -= math.Floor(u)
				if reflect {
					work[i] = s.distort(law, 1-u)
				} else {
					work[i] = s.distort(law, u)
				}
				reflect = s.sign < 0 && !reflect
			}
		})
	})
}

// distort stitches u and takes the quantile, which must stay finite where
// rounding puts u on an end.
func (s TES) distort(marginal dist.Dist, u float64) float64 {
	const least = 0x1p-53
	u = min(max(u, least), 1-least)
	p := u / s.stitching
	if u >= s.stitching {
		p = (1 - u) / (1 - s.stitching)
	}
	return marginal.Quantile(min(p, 1-least))
}

// PeakRate returns the most work of a slot over its length.
func (s TES) PeakRate() float64 { return largest(s.marginal) / s.slot }
