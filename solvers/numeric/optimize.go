package numeric

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/optimize"
)

// Search tunes [Optimize]. The zero value suits variables of order 1.
type Search struct {
	// Step is the size of the first simplex; 0.25 if zero.
	Step float64
	// Tolerance is the fall in f, relative to its size, that counts as no
	// progress; 1e-12 if zero.
	Tolerance float64
	// Evaluations caps the calls of f; 2000 per variable if zero.
	Evaluations int
}

// Optimum is the best point that [Optimize] found.
type Optimum struct {
	X     []float64
	Value float64
	// Converged is false if the evaluations ran out first.
	Converged bool
}

// Optimize minimises f from start by gonum's simplex method (Nelder and Mead 1965).
// Where f is +Inf or NaN, the point counts as forbidden. Gonum calls f on a
// goroutine of its own, where a panic would end the process; here it becomes an error.
func Optimize(ctx context.Context, f func(x []float64) float64, start []float64, s Search) (Optimum, error) {
	if len(start) == 0 {
		return Optimum{}, errors.New("the starting point is empty")
	}
	var failure error
	best := Optimum{X: make([]float64, len(start)), Value: math.Inf(1)}
	guarded := func(x []float64) (value float64) {
		defer func() {
			if r := recover(); r != nil {
				failure, value = fmt.Errorf("the objective failed at %g: %v", x, r), math.Inf(1)
			}
		}()
		value = f(x)
		if math.IsNaN(value) {
			return math.Inf(1)
		}
		if value < best.Value {
			best.Value = value
			copy(best.X, x)
		}
		return value
	}
	problem := optimize.Problem{
		Func:   guarded,
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, cmp.Or(failure, ctx.Err()) },
	}
	settings := &optimize.Settings{
		FuncEvaluations: cmp.Or(s.Evaluations, 2000*len(start)),
		Converger: &optimize.FunctionConverge{
			Absolute: 1e-30, Relative: cmp.Or(s.Tolerance, 1e-12), Iterations: 20 + 15*len(start),
		},
	}
	result, err := optimize.Minimize(problem, start, settings, &optimize.NelderMead{SimplexSize: cmp.Or(s.Step, 0.25)})
	if err := cmp.Or(ctx.Err(), failure); err != nil {
		return Optimum{}, err
	}
	if !finite(best.Value) {
		return Optimum{}, fmt.Errorf("the objective is %g in the search from %g; it must be finite", best.Value, start)
	}
	best.Converged = err == nil && result.Status != optimize.FunctionEvaluationLimit
	return best, nil
}
