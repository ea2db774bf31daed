package traffic

import "github.com/tscript/tscript/solvers/rng"

// choice draws an index in proportion to fixed weights, most of which may be zero.
type choice struct {
	total float64
	index []int
	upTo  []float64 // cumulative weights
}

// newChoice ignores weights that are not positive, such as a generator's diagonal.
func newChoice(weights []float64) choice {
	var c choice
	for i, w := range weights {
		if w > 0 {
			c.total += w
			c.index, c.upTo = append(c.index, i), append(c.upTo, c.total)
		}
	}
	return c
}

func rowChoices(rows [][]float64) []choice {
	c := make([]choice, len(rows))
	for i, row := range rows {
		c[i] = newChoice(row)
	}
	return c
}

// draw needs a positive total.
func (c *choice) draw(r *rng.Stream) int {
	lo, hi := 0, len(c.index)-1
	if hi > 0 {
		u := r.Float64() * c.total
		for lo < hi {
			if mid := (lo + hi) / 2; u < c.upTo[mid] {
				hi = mid
			} else {
				lo = mid + 1
			}
		}
	}
	return c.index[lo]
}
