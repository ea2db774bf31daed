package fluid

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// absorb takes the jump weights [N R] of a chain, with N square, and returns the
// probabilities of leaving by each column of R. It overwrites w and ignores the
// diagonal of N: every pivot is a sum of the weights that remain in its row,
// which spares Gaussian elimination all subtraction.
func absorb(ctx context.Context, w *mat.Dense) (*mat.Dense, error) {
	n, width := w.Dims()
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rest := w.RawRowView(k)[k+1:]
		normalize(rest)
		for i := range n {
			if row := w.RawRowView(i); i != k && row[k] != 0 {
				floats.AddScaled(row[k+1:], row[k], rest)
			}
		}
	}
	return part(w, 0, n, n, width), nil
}

// normalize scales weights to sum to 1, unless all are 0.
func normalize(weights []float64) {
	if sum := floats.Sum(weights); sum > 0 {
		for i := range weights {
			weights[i] /= sum
		}
	}
}

// normalizeRows keeps rounding from building up in a stochastic matrix that is
// squared many times.
func normalizeRows(p *mat.Dense) {
	n, _ := p.Dims()
	for i := range n {
		normalize(p.RawRowView(i))
	}
}

// part returns rows i to k-1 and columns j to l-1 of m, sharing its storage.
func part(m *mat.Dense, i, k, j, l int) *mat.Dense {
	return m.Slice(i, k, j, l).(*mat.Dense)
}

func beside(a, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Augment(a, b)
	return &m
}
