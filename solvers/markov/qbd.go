package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
)

// Level holds the rates out of one level of a [QBD], with a row for each of its
// phases. Levels may differ in their number of phases.
type Level struct {
	// Down is not used at level 0, nor Up at the last level.
	Down, Within, Up *mat.Dense
}

// QBD is a quasi-birth-death process: a chain whose states are pairs of a level
// and a phase, and which moves by at most one level at a time (Neuts 1981).
type QBD struct {
	// Level returns the rates out of level k. The solver does not change them.
	Level func(k int) Level
	// Repeat, at least 1, is the level from which on all have the same rates,
	// except perhaps the last.
	Repeat int
	// Last is the highest level, or 0 if they have no end.
	Last int
}

// QBDLaw is the stationary law of a [QBD].
type QBDLaw struct {
	// Levels holds the probability of each phase at each level, up to the last, or
	// else up to the first that repeats.
	Levels [][]float64
	// Without a last level, each further one is the one before times Ratio, and
	// Series is I + Ratio + Ratio² + ...
	Ratio, Series *mat.Dense
}

// ErrUnstable reports a [QBD] that climbs for ever, or too nearly so to be solved.
var ErrUnstable = errors.New("the levels drift upwards, or too little downwards for the matrix-geometric method")

// Solve returns the stationary law, by linear level reduction (Gaver, Jacobs and
// Latouche 1984) below a matrix-geometric tail.
func (q QBD) Solve(ctx context.Context) (QBDLaw, error) {
	if q.Repeat < 1 || q.Last < 0 {
		return QBDLaw{}, fmt.Errorf("the levels repeat from %d and end at %d; these must be at least 1 and 0", q.Repeat, q.Last)
	}
	var law QBDLaw
	var err error
	top := q.Last
	var returns *mat.Dense
	if top == 0 {
		top = q.Repeat
		returns, law, err = geometricTail(ctx, q.Level(top))
		if err != nil {
			return QBDLaw{}, err
		}
	}
	law.Levels, err = q.reduce(ctx, top, returns)
	if err != nil {
		return QBDLaw{}, err
	}
	var total float64
	for k, weights := range law.Levels {
		if k == top && law.Series != nil {
			weights = dense.RowTimes(weights, law.Series)
		}
		total += floats.Sum(weights)
	}
	for _, weights := range law.Levels {
		floats.Scale(1/total, weights)
	}
	return law, nil
}

// reduce returns weights of levels 0 to top. returns holds the rates at which the
// top level is left upwards and entered again in each phase, or is nil.
func (q QBD) reduce(ctx context.Context, top int, returns *mat.Dense) ([][]float64, error) {
	level := q.Level(top)
	phases, _ := level.Within.Dims()
	if err := job.Reserve(ctx, float64(top)*float64(phases+8)); err != nil {
		return nil, err
	}
	if returns == nil {
		returns = mat.NewDense(phases, phases, nil)
	}
	// ratios[k] takes the weights of level k-1 to those of level k.
	ratios := make([]*mat.Dense, top+1)
	for k := top; k > 0; k-- {
		if k > q.Repeat && k+2 < top && dense.Alike(ratios[k+1], ratios[k+2]) {
			ratios[k] = ratios[k+1]
			continue
		}
		below := q.Level(k - 1)
		phases, _ = level.Within.Dims()
		if err := job.Reserve(ctx, float64(phases*phases+8)); err != nil {
			return nil, err
		}
		if phases > 32 || k%1024 == 0 {
			job.Progress(ctx, "level reduction", 1-float64(k)/float64(top))
		}
		var err error
		ratios[k], err = ratio(ctx, below.Up, level, returns)
		if err != nil {
			return nil, err
		}
		returns = dense.Times(ctx, ratios[k], level.Down)
		level = below
	}
	bottom, err := Stationary(ctx, "the lowest level", dense.Sum(level.Within, returns))
	if err != nil {
		return nil, err
	}
	return climb(ctx, bottom, ratios)
}

// ratio returns the time spent in each phase of a level, per unit of time in each
// phase of the one below, from which up leads to it.
func ratio(ctx context.Context, up *mat.Dense, level Level, returns *mat.Dense) (*mat.Dense, error) {
	stay, err := NewAbsorbing(ctx, dense.Sum(level.Within, returns), dense.RowSums(level.Down))
	if err != nil {
		return nil, err
	}
	times, err := stay.Occupancy(ctx)
	if err != nil {
		return nil, err
	}
	return dense.Times(ctx, up, times), ctx.Err()
}

// climb multiplies the weights of level 0 up through the ratios. Each level has
// its own binary exponent until the largest is known, so that none overflows.
func climb(ctx context.Context, bottom []float64, ratios []*mat.Dense) ([][]float64, error) {
	levels := append(make([][]float64, 0, len(ratios)), bottom)
	exponents := make([]int, len(ratios))
	for k := 1; k < len(ratios); k++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		weights := dense.RowTimes(levels[k-1], ratios[k])
		_, exponent := math.Frexp(floats.Sum(weights))
		dense.Divide(weights, math.Ldexp(1, exponent))
		levels = append(levels, weights)
		exponents[k] = exponents[k-1] + exponent
	}
	largest := slices.Max(exponents)
	for k, weights := range levels {
		floats.Scale(math.Ldexp(1, exponents[k]-largest), weights)
	}
	return levels, nil
}

// geometricTail solves the levels that repeat without end. It returns the rates
// at which one is left upwards and entered again, with Ratio and Series.
func geometricTail(ctx context.Context, level Level) (returns *mat.Dense, law QBDLaw, err error) {
	passage, err := level.Passage(ctx)
	if err != nil {
		return nil, law, err
	}
	returns = dense.Times(ctx, level.Up, passage)
	law.Ratio, err = ratio(ctx, level.Up, level, returns)
	if err != nil {
		return nil, law, err
	}
	law.Series, err = powerSum(ctx, law.Ratio)
	return returns, law, err
}

// negligible is the size at which the rest of a doubling iteration is dropped.
const negligible = 1e-30

// Passage returns G, the law of the phase in which a chain of such levels first
// reaches the level below, from each phase. It doubles the step in each round, by
// the logarithmic reduction of Latouche and Ramaswami (1993).
func (l Level) Passage(ctx context.Context) (*mat.Dense, error) {
	up, down, err := l.jumps(ctx)
	if err != nil {
		return nil, err
	}
	passage, unfinished := down, up
	for range 100 {
		if floats.Max(dense.RowSums(unfinished)) < negligible {
			return passage, ctx.Err()
		}
		everyOther := Level{
			Down:   dense.Times(ctx, down, down),
			Within: dense.Sum(dense.Times(ctx, up, down), dense.Times(ctx, down, up)),
			Up:     dense.Times(ctx, up, up),
		}
		up, down, err = everyOther.jumps(ctx)
		if err != nil {
			return nil, err
		}
		passage = dense.Sum(passage, dense.Times(ctx, unfinished, down))
		unfinished = dense.Times(ctx, unfinished, up)
	}
	return nil, ErrUnstable
}

// jumps returns the chances that the level is left upwards and downwards, into
// each phase.
func (l Level) jumps(ctx context.Context) (up, down *mat.Dense, err error) {
	var ways mat.Dense
	ways.Augment(l.Up, l.Down)
	chances, err := Exits(ctx, l.Within, &ways)
	if err != nil {
		return nil, nil, err
	}
	n, _ := chances.Dims()
	return dense.Part(chances, 0, n, 0, n), dense.Part(chances, 0, n, n, 2*n), nil
}

// powerSum returns I + R + R² + ..., as the product of I + R^(2^k).
func powerSum(ctx context.Context, r *mat.Dense) (*mat.Dense, error) {
	n, _ := r.Dims()
	total := dense.Identity(n)
	for range 60 {
		total = dense.Sum(total, dense.Times(ctx, total, r))
		r = dense.Times(ctx, r, r)
		if ctx.Err() != nil || mat.Sum(r) < negligible {
			return total, ctx.Err()
		}
	}
	return nil, ErrUnstable
}
