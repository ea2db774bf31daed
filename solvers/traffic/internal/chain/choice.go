package chain

import "github.com/tscript/tscript/solvers/rng"

// Choice draws an index in proportion to fixed weights, most of which may be zero.
type Choice struct {
	// Total is the sum of the weights.
	Total float64
	index []int
	upTo  []float64 // cumulative weights
}

// NewChoice ignores weights that are not positive, such as a generator's diagonal.
func NewChoice(weights []float64) Choice {
	var c Choice
	for i, w := range weights {
		if w > 0 {
			c.Total += w
			c.index = append(c.index, i)
			c.upTo = append(c.upTo, c.Total)
		}
	}
	return c
}

// RowChoices returns the choice of the next state, from each.
func RowChoices(rows [][]float64) []Choice {
	c := make([]Choice, len(rows))
	for i, row := range rows {
		c[i] = NewChoice(row)
	}
	return c
}

// Draw returns an index. It needs a positive Total.
func (c *Choice) Draw(r *rng.Stream) int {
	lo, hi := 0, len(c.index)-1
	if hi > 0 {
		u := r.Float64() * c.Total
		for lo < hi {
			mid := (lo + hi) / 2
			if u < c.upTo[mid] {
				hi = mid
			} else {
				lo = mid + 1
			}
		}
	}
	return c.index[lo]
}
