package sim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// A conditioner estimates a Gaussian queue's overflow from paths that all overflow.
//
// The steady backlog exceeds x if the net work S(k) of the last k slots does, for
// some k. A path picks k in proportion to P(S(k) > x)/k, and is conditioned on that
// event. It then weighs Z / Σ 1/j, where Z is the sum of those proportions and j runs
// over the slots with S(j) > x. The mean weight is the overflow, and its relative
// variance stays small however rare that is. The factor 1/k spares the far slots,
// whose events overlap so much that they would otherwise take most of the picks.
//
// In fine slots a path that barely overflows would weigh far more than the others.
// There the picks and the sum use a level a little below x, and a path that does not
// reach x itself weighs nothing.
type conditioner struct {
	grid
	// mean and spare are the source's work and the capacity beyond it, per slot.
	mean, spare float64
	// variance[k] is that of S(k), and inverse[k] is 1/k.
	variance, inverse []float64
	targets           []target
	sampler           traffic.Sampler
	scratch           sync.Pool
}

// A target is a buffer, with the level that paths are conditioned on and the running
// sum of the proportions, in units of exp(logUnit).
type target struct {
	buffer, level, logUnit float64
	running                []float64
}

// pathSlots is about how many slots one replication draws, in as many paths as that takes.
const pathSlots = 1 << 14

// importance returns the system that samples by a conditioner. Its horizon is the
// given number of slots, if that is not 0.
func (m linkModel) importance(ctx context.Context, g grid, slots float64) (engine.System, error) {
	needed := 16.0
	for _, buffer := range m.spec.Buffers {
		s, ok := m.scales(ctx, buffer, g.dt)
		if ok {
			needed = max(needed, s.horizon/g.dt)
		}
	}
	if slots == 0 {
		slots = min(needed, mostSlots/4)
	}
	slots = math.Ceil(slots)
	if slots < needed/2 {
		job.Warn(ctx, "paths of length %.6g miss overflow that takes up to %.3g to build, so the result may be too low; raise length or dt",
			slots*g.dt, needed*g.dt)
	}
	if err := job.Reserve(ctx, slots*float64(2+len(m.spec.Buffers)+job.Workers(ctx))); err != nil {
		return engine.System{}, err
	}
	c, err := m.conditioner(ctx, g, int(slots))
	if err != nil {
		return engine.System{}, err
	}
	paths, cost := int(math.Ceil(pathSlots/(slots+64))), 3+laneCost*float64(len(c.targets))
	sys := engine.System{Measures: m.measures(g), Fixed: engine.Span{Length: slots}, Cost: cost * float64(paths), Episode: math.Inf(1)}
	for i := range c.targets {
		// If every weight underflows, so does the overflow.
		sys.Measures[i*perRow+overflow].Size = 1e-300
	}
	sys.Prepare = engine.Ready(func(ctx context.Context, r *engine.Replica) error {
		sums := c.scratch.Get().(*[]float64)
		defer c.scratch.Put(sums)
		for range paths {
			if err := c.draw(ctx, *sums, r.Stream); err != nil {
				return err
			}
			for i, t := range c.targets {
				r.Tallies[i*perRow+overflow].Add(engine.Tally{Sum: c.weigh(*sums, t, r.Stream), Weight: 1})
			}
			r.Steps += cost * (slots + 64)
		}
		return nil
	})
	return sys, nil
}

func (m linkModel) conditioner(ctx context.Context, g grid, n int) (*conditioner, error) {
	c := &conditioner{grid: g, mean: m.source.Mean() * g.dt, variance: make([]float64, n+1), inverse: make([]float64, n+1)}
	c.spare = m.spec.Capacity*g.dt - c.mean
	c.scratch.New = func() any { return new(make([]float64, n+1)) }
	var err error
	c.sampler, err = m.source.Sampler(ctx, n, g.dt)
	if err != nil {
		return nil, err
	}
	for k := 1; k <= n; k++ {
		c.variance[k], err = traffic.VarianceContext(ctx, m.source, float64(k)*g.dt)
		if err != nil {
			return nil, err
		}
		c.inverse[k] = 1 / float64(k)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	for _, buffer := range m.spec.Buffers {
		t := target{buffer: buffer, level: c.level(buffer), running: make([]float64, n)}
		for k := 1; k <= n; k++ {
			t.running[k-1] = numeric.NormalLogTail(c.deviations(t.level, k))
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		t.logUnit = slices.Max(t.running)
		if !(t.logUnit > math.Inf(-1)) {
			return nil, fmt.Errorf("buffer is %g, beyond the numerical range of this source", buffer)
		}
		sum := 0.0
		for i, logChance := range t.running {
			sum += math.Exp(logChance-t.logUnit) * c.inverse[i+1]
			t.running[i] = sum
		}
		c.targets = append(c.targets, t)
	}
	return c, nil
}

// level lies below the buffer by most of a typical overshoot, less what one slot moves.
func (c *conditioner) level(buffer float64) float64 {
	likeliest := 1
	for k := 2; k < len(c.variance); k += 1 + k/16 {
		if c.deviations(buffer, k) < c.deviations(buffer, likeliest) {
			likeliest = k
		}
	}
	overshoot := math.Sqrt(c.variance[likeliest]) / (1 + c.deviations(buffer, likeliest))
	return max(0, buffer-0.7*max(0, overshoot-math.Sqrt(c.variance[1])))
}

func (c *conditioner) deviations(buffer float64, k int) float64 {
	return (buffer + c.spare*float64(k)) / math.Sqrt(c.variance[k])
}

// draw sets sums[k] to the work of k slots, less its mean.
func (c *conditioner) draw(ctx context.Context, sums []float64, r *rng.Stream) error {
	path, err := c.sampler.Start(ctx, rng.New(r.Uint64()))
	if err != nil {
		return err
	}
	path.Fill(sums[1:])
	floats.AddConst(-c.mean, sums[1:])
	floats.CumSum(sums, sums)
	return ctx.Err()
}

// weigh conditions a path on overflowing the target, and returns its weight. Adding
// the regression on S(k) moves S(k) to a new value and keeps the law of the rest.
func (c *conditioner) weigh(sums []float64, t target, r *rng.Stream) float64 {
	total, v := t.running[len(t.running)-1], c.variance
	k, _ := slices.BinarySearch(t.running, r.Float64()*total)
	k++
	value := math.Sqrt(v[k]) * normalAbove(c.deviations(t.level, k), r)
	pull := (value - sums[k]) / (2 * v[k])
	exceeding := 0.0
	// These tell whether the path overflows in its own slots, and in coarser ones.
	fine, coarse := t.level == t.buffer, false
	for j := 1; j < len(sums); j++ {
		net := sums[j] + pull*(v[j]+v[k]-v[max(j-k, k-j)]) - c.spare*float64(j)
		if net > t.level || j == k {
			exceeding += c.inverse[j]
			if net > t.buffer {
				fine, coarse = true, coarse || j%coarser == 0
			}
		}
	}
	if !fine {
		return 0
	}
	return math.Exp(t.logUnit) * total / exceeding * (1 + c.beyond*float64(one(!coarse)))
}

// normalAbove draws a standard normal value beyond y ≥ 0, by rejection from the
// best exponential law (Robert 1995).
func normalAbove(y float64, r *rng.Stream) float64 {
	rate := (y + math.Hypot(y, 2)) / 2
	for {
		z := y + r.Exp()/rate
		d := (z - y) - 1/rate
		if 2*r.Exp() >= d*d {
			return z
		}
	}
}
