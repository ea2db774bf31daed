package fluid

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/markov"
)

// PhaseType is the height at which a chain ends. The zero value is a height of 0.
type PhaseType struct {
	start []float64
	chain *markov.Transient
}

// Tail returns P(Q > x).
func (p PhaseType) Tail(ctx context.Context, x float64) (float64, error) {
	if p.chain == nil {
		return 0, nil
	}
	climbing, _, err := p.chain.At(ctx, p.start, x)
	return floats.Sum(climbing), err
}
