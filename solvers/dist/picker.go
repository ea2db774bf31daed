package dist

import (
	"math/bits"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
)

// picker draws an index with given weights in constant time, by Walker's alias
// method (1977): each column keeps its own index with some probability and
// otherwise gives its alias.
type picker []struct {
	keep  float64
	alias int
}

// newPicker needs weights that are not negative and have a positive sum.
func newPicker(weights []float64) picker {
	p := make(picker, len(weights))
	total := floats.Sum(weights)
	var short, tall []int
	for i, w := range weights {
		p[i].keep, p[i].alias = w/total*float64(len(p)), i
		if p[i].keep < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for len(short) > 0 && len(tall) > 0 {
		i, donor := short[len(short)-1], tall[len(tall)-1]
		short = short[:len(short)-1]
		p[i].alias = donor
		p[donor].keep -= 1 - p[i].keep
		if p[donor].keep < 1 {
			short, tall = append(short, donor), tall[:len(tall)-1]
		}
	}
	return p
}

// pick takes the column from the high bits of one product, and the coin from
// the low bits.
func (p picker) pick(r *rng.Stream) int {
	column, coin := bits.Mul64(r.Uint64(), uint64(len(p)))
	index, alias := int(column), p[column].alias
	if float64(int64(coin>>11))*0x1p-53 >= p[column].keep {
		index = alias
	}
	return index
}
