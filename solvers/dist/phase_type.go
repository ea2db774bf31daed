package dist

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/rng"
)

// MaxPhases is the most phases that a [PhaseType] may have.
const MaxPhases = 128

// PhaseType is the law of the time that a Markov chain spends in its transient
// phases: P(X > x) = initial·exp(generator·x)·1 (Neuts 1981). Every computation
// adds positive terms only, so rates may differ by any factor.
type PhaseType struct {
	*phaseChain
	watch
}

// NewPhaseType returns the law with the given initial probabilities and rates
// between phases. What a row of generator lacks to sum to 0 is the rate of
// ending from that phase, and every phase must lead to the end.
func NewPhaseType(initial []float64, generator [][]float64) (PhaseType, error) {
	n := len(initial)
	if n > MaxPhases {
		return PhaseType{}, fmt.Errorf("initial has %d phases; it must have at most %d", n, MaxPhases)
	}
	if err := check.First(check.Distribution("initial", initial), check.Square("generator", generator, n)); err != nil {
		return PhaseType{}, err
	}
	moves, exit := make([][]float64, n), make([]float64, n)
	for i, row := range generator {
		moves[i] = slices.Clone(row)
		moves[i][i] = 0
		name, sum := fmt.Sprintf("generator[%d]", i), floats.Sum(row)
		if err := check.First(
			check.That(row[i] < 0, fmt.Sprintf("%s[%d]", name, i), row[i], "be negative"),
			check.Each(name, moves[i], check.NonNegative),
			check.That(sum <= -1e-5*row[i], "the sum of "+name, sum, "not be positive"),
		); err != nil {
			return PhaseType{}, err
		}
		if sum < 1e-15*row[i] {
			exit[i] = -sum
		}
	}
	chain, err := newPhaseChain(initial, moves, exit)
	return PhaseType{phaseChain: chain}, err
}

// AsPhaseType returns d as a phase-type law, if it is exactly one of at most
// [MaxPhases] phases: exponential, Erlang, or a mixture of such laws.
func AsPhaseType(d Dist) (PhaseType, bool) {
	if p, ok := d.(interface{ phaseType() (PhaseType, bool) }); ok {
		return p.phaseType()
	}
	return PhaseType{}, false
}

// erlangPhases returns the chain of equal stages, if their number is whole.
func erlangPhases(stages, rate float64) (PhaseType, bool) {
	if !whole(stages) || stages > MaxPhases {
		return PhaseType{}, false
	}
	initial, generator := make([]float64, int(stages)), square(int(stages))
	initial[0] = 1
	for i, row := range generator {
		row[i] = -rate
		if i+1 < len(row) {
			row[i+1] = rate
		}
	}
	d, err := NewPhaseType(initial, generator)
	return d, err == nil
}

// Initial returns the probability of starting in each phase.
func (d PhaseType) Initial() []float64 { return slices.Clone(d.initial) }

// Exit returns the rate of ending from each phase.
func (d PhaseType) Exit() []float64 { return slices.Clone(d.exit) }

// Generator returns the rates between phases, with the negative diagonal.
func (d PhaseType) Generator() [][]float64 {
	generator := square(len(d.exit))
	for i, row := range generator {
		copy(row, d.moves[i])
		row[i] = -d.leave[i]
	}
	return generator
}

// String returns the script call that builds d.
func (d PhaseType) String() string {
	generator := check.Field{Key: "generator", Value: check.Matrix(d.Generator())}
	return check.Call("dist.phase_type", check.Nums("initial", d.initial), generator)
}

// Mean returns E[X].
func (d PhaseType) Mean() float64 { return d.mean }

// Variance returns E[(X - mean)²].
func (d PhaseType) Variance() float64 { return d.Moment(2) - d.mean*d.mean }

// Moment returns E[X^k], which for whole k is k!·initial·(-generator)^-k·1.
func (d PhaseType) Moment(k float64) float64 {
	if !whole(k) || k < 0 || k > 1000 {
		return momentByExpect(d, k)
	}
	v := ones(len(d.exit))
	for i := 1.0; i <= k; i++ {
		v = d.absorbing.Earned(v)
		floats.Scale(i, v)
		if !(floats.Max(v) < inf) {
			return inf
		}
	}
	return floats.Dot(d.initial, v)
}

// PDF returns the density at x.
func (d PhaseType) PDF(x float64) float64 {
	if x < 0 {
		return 0
	}
	alive, _ := d.advance(d.initial, x)
	return floats.Dot(alive, d.exit)
}

// CDF returns P(X ≤ x).
func (d PhaseType) CDF(x float64) float64 {
	_, ended := d.advance(d.initial, max(x, 0))
	return min(ended, 1)
}

// CCDF returns P(X > x).
func (d PhaseType) CCDF(x float64) float64 {
	alive, _ := d.advance(d.initial, max(x, 0))
	return min(floats.Sum(alive), 1)
}

// Quantile inverts the CDF.
func (d PhaseType) Quantile(p float64) float64 { return invertSmooth(d, p, false, 0, d.mean) }

// UpperQuantile inverts the CCDF.
func (d PhaseType) UpperQuantile(q float64) float64 { return invertSmooth(d, q, true, 0, d.mean) }

// Support returns the bounds of X.
func (d PhaseType) Support() (lo, hi float64) { return 0, inf }

// Rand draws one value by running the chain.
func (d PhaseType) Rand(r *rng.Stream) float64 {
	if d.jumps > manyJumps {
		return orHarmless(d, d.UpperQuantile(r.Float64()))
	}
	var t float64
	for phase := d.start.pick(r); phase < len(d.exit); phase = d.next[phase].pick(r) {
		t += r.Exp() / d.leave[phase]
	}
	return t
}

// manyJumps is the mean length of a run beyond which inversion is cheaper.
const manyJumps = 1e5

// Fill draws a block of values.
func (d PhaseType) Fill(r *rng.Stream, dst []float64) { fill(d.Rand, r, dst) }

func (d PhaseType) laplace(s float64) (value, oneMinus float64, err error) {
	chain, err := d.discounted(d.context(), s)
	if errors.Is(err, markov.ErrEndless) {
		return diverges()
	}
	if err != nil {
		return 0, 0, err
	}
	ends := chain.Earned(d.exit)
	stays := chain.Earned(ones(len(d.exit)))
	return floats.Dot(d.initial, ends), s * floats.Dot(d.initial, stays), nil
}

func (d PhaseType) split(x float64) (limited, excess float64) {
	alive, ended := d.advance(d.sojourn, x)
	return ended, floats.Sum(alive)
}

func (d PhaseType) residual() (Dist, error) {
	chain, err := newPhaseChain(d.sojourn, d.moves, d.exit)
	return PhaseType{phaseChain: chain, watch: d.watch}, err
}

func (d PhaseType) scaled(factor float64) (Dist, error) {
	moves, exit := square(len(d.exit)), d.Exit()
	for i, row := range moves {
		floats.ScaleTo(row, 1/factor, d.moves[i])
	}
	floats.Scale(1/factor, exit)
	if !(d.mean*factor < 1e300 && slices.Max(d.leave)/factor < inf) {
		return nil, fmt.Errorf("factor is %g, which takes %v beyond the range of floating-point numbers", factor, d)
	}
	chain, err := newPhaseChain(d.initial, moves, exit)
	return PhaseType{phaseChain: chain, watch: d.watch}, err
}

// breaks spans the time scales of the phases.
func (d PhaseType) breaks() []float64 {
	sd := math.Sqrt(d.Variance())
	return []float64{0, 1 / slices.Max(d.leave), d.mean, d.mean + 8*sd, 40 / slices.Min(d.leave)}
}

func (d PhaseType) expect(ctx context.Context, f func(float64) float64, breaks []float64) (float64, error) {
	return expectByDensity(ctx, d, f, breaks)
}

func (d PhaseType) phaseType() (PhaseType, bool) { return d, true }

// FreeParameters returns 2n - 1 for n phases, the freedom of a rational transform of that order.
func (d PhaseType) FreeParameters() int { return 2*len(d.exit) - 1 }

// TailIndex returns +Inf.
func (PhaseType) TailIndex() float64 { return inf }
