package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// A Source is a stationary model of the work offered over time. Sources are
// immutable and safe to use from many goroutines.
type Source interface {
	// String gives the script call that rebuilds the source.
	fmt.Stringer
	// Mean is the mean work per unit of time.
	Mean() float64
	// Variance is the variance of the work in an interval of length t ≥ 0.
	Variance(t float64) (float64, error)
	// Hurst is the H for which Variance(t) grows like t^2H.
	Hurst() (float64, error)
	// Slot is the length of the model's own slot, or 0 in continuous time.
	Slot() float64
	// Sampler prepares paths of n slots of length dt, doing once the work
	// that replications share. A slotted source needs dt to be a whole number
	// of its own slots.
	Sampler(ctx context.Context, n int, dt float64) (Sampler, error)
}

// A Sampler starts independent paths, from any number of goroutines.
type Sampler interface {
	// Start begins a path in the stationary state. The path owns r from then on.
	Start(ctx context.Context, r *rng.Stream) (Path, error)
}

// A Path is one realisation of a source, read in blocks of any size.
type Path interface {
	// Fill writes the work of the next len(work) slots. All calls together
	// may ask for at most the n slots that the sampler was made for. Fill may
	// give up once the context passed to Start is cancelled, so check that
	// context before using the values.
	Fill(work []float64)
}

// A PointProcess is a source whose work comes in separate arrivals. Get one
// with [AsPointProcess].
type PointProcess interface {
	Source
	// Rate is the mean number of arrivals per unit of time.
	Rate() float64
	// Arrivals begins an endless stream in the stationary state, which owns r.
	Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error)
}

// Arrivals is one realisation of a point process.
type Arrivals interface {
	// Next writes, for the next len(gaps) arrivals, the time since the one
	// before (since time 0 for the very first) and the work each brings. The
	// members of a batch follow at gaps of zero. sizes is as long as gaps.
	Next(gaps, sizes []float64)
}

// A Fluid is a source whose work flows at a piecewise constant rate. Get one
// with [AsFluid].
type Fluid interface {
	Source
	// Segments begins an endless stream in the stationary state, which owns r.
	Segments(ctx context.Context, r *rng.Stream) (Segments, error)
}

// Segments is one realisation of a fluid.
type Segments interface {
	// Next writes the lengths and rates of the next len(durations) stretches
	// of constant rate. Lengths are finite and may be zero, and neighbours may
	// have the same rate. rates is as long as durations.
	Next(durations, rates []float64)
}

// A Gaussian is a source whose work is jointly normal, so that Mean and
// Variance describe it fully. Get one with [AsGaussian].
type Gaussian interface {
	Source
	gaussian()
}

// samplerFunc makes a Sampler of a function.
type samplerFunc func(ctx context.Context, r *rng.Stream) (Path, error)

func (f samplerFunc) Start(ctx context.Context, r *rng.Stream) (Path, error) { return f(ctx, r) }

// starter is a [Sampler] as the internal packages know it.
type starter interface {
	Start(ctx context.Context, r *rng.Stream) (stream.Path, error)
}

// asSampler passes on the results of an internal constructor.
func asSampler(s starter, err error) (Sampler, error) {
	if err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) { return s.Start(ctx, r) }), nil
}

// MaxStates is the largest Markov chain that a source holds as a matrix.
const MaxStates = chain.MaxStates

// block is the number of values that are drawn at a time.
const block = stream.Block
