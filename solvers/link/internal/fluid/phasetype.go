package fluid

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
)

// PhaseType is the height at which a chain reaches its last state. It keeps the
// matrix powers that it has needed, so it serves one goroutine.
type PhaseType struct {
	start  []float64
	move   *mat.Dense   // the uniformized chain
	step   float64      // the height in which it moves stepMoves times on average
	powers []*mat.Dense // transitions over 1, 2, 4, ... steps
}

// At stepMoves, seriesTerms terms of the exponential series reach rounding.
const (
	stepMoves   = 1.0 / 16
	seriesTerms = 9
)

// newPhaseType takes the jumps out of every state but the last.
func newPhaseType(start []float64, jumps *mat.Dense) *PhaseType {
	all := mat.NewDense(len(start), len(start), nil)
	all.Copy(jumps)
	move, rate := uniformize(all)
	normalizeRows(move)
	return &PhaseType{start: start, move: move, step: stepMoves / rate}
}

// Tail returns P(Q > x).
func (p *PhaseType) Tail(ctx context.Context, x float64) (float64, error) {
	n := len(p.start)
	if n == 0 {
		return 0, nil
	}
	steps, rest := math.Modf(min(x/p.step, math.MaxFloat64))
	state := p.advance(mat.NewDense(1, n, p.start), rest)
	for k := 0; steps > 0; k, steps = k+1, math.Floor(steps/2) {
		power, err := p.power(ctx, k)
		if err != nil {
			return 0, err
		}
		if mat.Max(part(power, 0, n-1, 0, n-1)) == 0 {
			return 0, nil
		}
		if math.Mod(steps, 2) == 1 {
			state = dense.Product(state, power)
		}
	}
	return floats.Sum(state.RawRowView(0)[:n-1]), nil
}

// advance moves each row of laws up by a share of one step.
func (p *PhaseType) advance(laws *mat.Dense, share float64) *mat.Dense {
	sum, term := mat.DenseCopyOf(laws), laws
	for k := 1.0; k <= seriesTerms; k++ {
		term = dense.Product(term, p.move)
		term.Scale(share*stepMoves/k, term)
		sum.Add(sum, term)
	}
	normalizeRows(sum)
	return sum
}

// power returns the transitions over 2^k steps. Those of every lower k exist.
func (p *PhaseType) power(ctx context.Context, k int) (*mat.Dense, error) {
	if k < len(p.powers) {
		return p.powers[k], nil
	}
	n := len(p.start)
	if err := job.Reserve(ctx, float64(n*n)); err != nil {
		return nil, err
	}
	var next *mat.Dense
	if k == 0 {
		identity := mat.NewDense(n, n, nil)
		for i := range n {
			identity.Set(i, i, 1)
		}
		next = p.advance(identity, 1)
	} else {
		next = dense.Product(p.powers[k-1], p.powers[k-1])
		normalizeRows(next)
	}
	p.powers = append(p.powers, next)
	return next, ctx.Err()
}
