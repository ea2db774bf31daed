package numeric

import (
	"context"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

// Stationary returns the stationary law of a chain from the entries off the
// diagonal of its generator or transition matrix. Errors call the matrix by the
// given name.
//
// Deprecated: use [markov.Stationary], which can be cancelled.
func Stationary(name string, q [][]float64) ([]float64, error) {
	if err := check.First(check.NotEmpty(name, len(q)), check.Square(name, q, len(q))); err != nil {
		return nil, err
	}
	return markov.Stationary(context.Background(), name, dense.FromRows(q))
}
