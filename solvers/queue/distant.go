package queue

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/fft"
)

// nearSteps is the longest step of a ladder that is always summed term by term.
const nearSteps = 1024

// distantFlows adds up the flows of a ladder's longer steps by FFT, which turns
// the n² terms of a heavy tail into n log² n.
//
// It takes the steps octave by octave. A transform's rounding is then relative to
// terms of like size, and small weights keep their digits.
type distantFlows struct {
	chances []float64 // of each length of step, or more
	into    []float64 // the flow across each cut so far
}

// newDistantFlows returns nil unless the ladder is long and its chances fall slowly.
func newDistantFlows(chances []float64) *distantFlows {
	n := len(chances)
	if n < 16*nearSteps {
		return nil
	}
	for k := nearSteps; k < n; k *= 2 {
		if !(chances[min(3*k, n-1)] > 1e-6*chances[k]) {
			return nil
		}
	}
	return &distantFlows{chances, make([]float64, n+1)}
}

// add takes in the weights x of the states from 1 on, once their number is a
// multiple of an octave's length. Those steps all end beyond the last of them.
func (d *distantFlows) add(ctx context.Context, x []float64) error {
	known := len(x)
	for k := nearSteps; known%k == 0 && k < len(d.chances) && known+1 < len(d.into); k *= 2 {
		ahead := d.into[known+1:]
		flows, err := fft.Convolve(ctx, x[known-k:][:min(k, len(ahead))], d.chances[k:min(2*k, k+len(ahead), len(d.chances))])
		if err != nil {
			return err
		}
		n := min(len(flows), len(ahead))
		floats.Add(ahead[:n], flows[:n])
	}
	return nil
}
