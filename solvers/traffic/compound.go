package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Compound turns each arrival of a point process into a batch, and gives each
// member a size. Batches and sizes are all independent.
type Compound struct {
	base        PointProcess
	batch, size dist.Dist // nil stands for 1
}

// NewCompound returns s with batches and sizes. Either law may be nil, for 1.
// batch takes whole numbers; a batch of 0 drops the arrival. The arrivals of s
// must not have sizes already.
func NewCompound(s Source, batch, size dist.Dist) (Compound, error) {
	base, ok := AsPointProcess(s)
	if !ok {
		return Compound{}, fmt.Errorf("source is %v, which has no separate arrivals; batch and size need a point process", s)
	}
	if sized(s) {
		return Compound{}, fmt.Errorf("source is %v, whose arrivals have sizes already; give batch and size together, once", s)
	}
	if batch != nil {
		if err := check.First(checkAmount("batch", batch), checkScale("the mean of batch", batch.Mean())); err != nil {
			return Compound{}, err
		}
		if !wholeValued(batch) {
			return Compound{}, fmt.Errorf("batch is %v; it must take whole numbers only", batch)
		}
	}
	if size != nil {
		if err := check.First(checkAmount("size", size), checkScale("the mean of size", size.Mean())); err != nil {
			return Compound{}, err
		}
	}
	return Compound{base, batch, size}, nil
}

func sized(s Source) bool {
	for _, p := range Parts(s) {
		if c, ok := p.Source.(Compound); ok && c.size != nil {
			return true
		}
	}
	return false
}

func (c Compound) params() []Param {
	params := []Param{{"source", Source(c.base)}}
	if c.batch != nil {
		params = append(params, Param{"batch", c.batch})
	}
	if c.size != nil {
		params = append(params, Param{"size", c.size})
	}
	return params
}

func (c Compound) String() string {
	return fmt.Sprintf("traffic.compound(%v, %s)", c.base, literalMap(c.params()[1:]))
}

// meanOrOne returns the mean of a batch or a size. The constructor has found it, so it is quick.
func meanOrOne(d dist.Dist) float64 {
	if d == nil {
		return 1
	}
	return d.Mean()
}

// markMean returns the mean work in one batch.
func (c Compound) markMean() float64 { return meanOrOne(c.batch) * meanOrOne(c.size) }

// markVariance returns the variance of the work in one batch.
func (c Compound) markVariance(ctx context.Context) (float64, error) {
	var variance float64
	if c.size != nil {
		variance = meanOrOne(c.batch) * dist.WithContext(ctx, c.size).Variance()
	}
	if c.batch != nil {
		size := meanOrOne(c.size)
		variance += dist.WithContext(ctx, c.batch).Variance() * size * size
	}
	return variance, ctx.Err()
}

// Rate returns the number of arrivals per unit of time, counting each member of a batch.
func (c Compound) Rate() float64 { return meanOrOne(c.batch) * c.base.Rate() }

// Mean returns the work per unit of time.
func (c Compound) Mean() float64 { return c.markMean() * c.base.Rate() }

// Variance returns the variance of the work in time t, which is +Inf if that of
// a batch or a size is.
func (c Compound) Variance(t float64) (float64, error) {
	return c.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (c Compound) VarianceContext(ctx context.Context, t float64) (float64, error) {
	v, err := VarianceContext(ctx, c.base, t)
	if err != nil || t == 0 {
		return 0, err
	}
	variance, err := c.markVariance(ctx)
	if err != nil {
		return 0, err
	}
	mean := c.markMean()
	return mean*mean*v + c.base.Rate()*(t*variance), nil
}

func (c Compound) hasRoundedCorners() bool { return hasRoundedCorners(c.base) }

// Hurst returns that of the arrivals.
func (c Compound) Hurst() (float64, error) {
	// The tail tells whether a variance is finite, without the integral that may take long.
	for _, law := range []dist.Dist{c.batch, c.size} {
		if law != nil && dist.TailIndex(law) <= 2 {
			return 0, errNoVariance(c, "Hurst parameter")
		}
	}
	return c.base.Hurst()
}

// PeakRate is finite if the arrivals are slotted, and they, the batches and the sizes are bounded.
func (c Compound) PeakRate() float64 { return PeakRate(c.base) * largest(c.batch) * largest(c.size) }

// Slot returns that of the arrivals.
func (c Compound) Slot() float64 { return c.base.Slot() }

func (c Compound) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	mean := c.markMean()
	v, err := Autocovariance(ctx, c.base, lag, dt)
	return mean * mean * v, err
}

func (c Compound) spectrum(ctx context.Context, f float64) (float64, error) {
	variance, err := c.markVariance(ctx)
	if err != nil {
		return 0, err
	}
	if math.IsInf(variance, 1) {
		return 0, errNoVariance(c, "spectrum")
	}
	v, err := Spectrum(ctx, c.base, f)
	mean := c.markMean()
	return mean*mean*v + c.base.Rate()*variance, err
}

// effectiveBandwidth composes the cumulant functions of size, batch and arrivals.
func (c Compound) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	x := theta
	names := [...]string{"size", "batch"}
	for i, law := range []dist.Dist{c.size, c.batch} {
		if law == nil {
			continue
		}
		err := checkLight(ctx, names[i], law)
		if err == nil {
			x, err = dist.LogMGFContext(ctx, law, x)
		}
		if err != nil || math.IsInf(x, 1) {
			return x, err
		}
	}
	v, err := EffectiveBandwidth(ctx, c.base, x)
	return v * x / theta, err
}

// merge pools compound Poisson processes whose batches and sizes are alike.
func (c Compound) merge(other Source) (Source, bool) {
	alike := func(a, b dist.Dist) bool { return a == nil && b == nil || a != nil && b != nil && sameLaw(a, b) }
	o, ok := other.(Compound)
	base, poisson := c.base.(merger)
	if !ok || !poisson || !alike(c.batch, o.batch) || !alike(c.size, o.size) {
		return nil, false
	}
	pooled, ok := base.merge(o.base)
	c.base, _ = AsPointProcess(pooled)
	return c, ok
}

func (c Compound) copies(n int) (Source, error) {
	base, err := Copies(c.base, n)
	if err != nil {
		return nil, err
	}
	return NewCompound(base, c.batch, c.size)
}

// Sampler implements [Source].
func (c Compound) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return pointSampler(c, n, dt)
}

// Arrivals implements [PointProcess].
func (c Compound) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	marks := rng.New(r.Uint64())
	arrivals, err := c.base.Arrivals(ctx, r)
	if err != nil {
		return nil, err
	}
	if c.batch != nil {
		members := stream.Independent(ctx, c.batch, marks.Split(0))
		arrivals = stream.Unbatched(ctx, stream.Marked(arrivals, members))
	}
	if c.size != nil {
		arrivals = stream.Marked(arrivals, stream.Independent(ctx, c.size, marks))
	}
	return arrivals, nil
}
