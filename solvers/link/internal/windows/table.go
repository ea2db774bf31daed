package windows

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/numeric"
)

// never is the normal score that stands for a probability of 0.
const never = 12.5

func score(chance float64) float64 {
	if chance <= 0 {
		return never
	}
	return min(never, numeric.NormalTailInverse(min(chance, 1-1e-15)))
}

// A table gives the tail of a law at any level, as a normal score, which is nearly
// straight between the atoms.
type table struct {
	levels, scores []float64
	// beyond holds the mean excess over each level.
	beyond []float64
	// fades, if not nil, is the law of the work that a channel fails to send, which counts as more traffic.
	fades law
}

// newTable spreads each atom over the width of the bin that it stands for, but the
// last, which may be a peak.
func newTable(l law) table {
	var t table
	add := func(level, tail, beyond float64) {
		t.levels = append(t.levels, level)
		t.scores = append(t.scores, score(tail))
		t.beyond = append(t.beyond, beyond)
	}
	scale, last := l.scale(), len(l)-1
	tail, beyond, level := 0.0, 0.0, l[last].value
	for i := last; i >= 0; i-- {
		value, chance := l[i].value, l[i].chance
		half := 0.0
		if i > 0 && i < last {
			half = spread(value, min(value-l[i-1].value, l[i+1].value-value), scale)
		}
		beyond += tail * (level - value - half)
		add(value+half, tail, beyond)
		add(value, tail+chance/2, beyond+(tail+chance/4)*half)
		beyond += (2*tail + chance) * half
		tail += chance
		level = value - half
		add(level, tail, beyond)
	}
	slices.Reverse(t.levels)
	slices.Reverse(t.scores)
	slices.Reverse(t.beyond)
	return t
}

// spread returns half the width of an atom, given the gap to its nearest neighbour.
// One that stands alone is a whole number of packets or sources, and keeps close to it.
func spread(value, gap, scale float64) float64 {
	half := (math.Abs(value) + scale/2) / 40
	if gap > 4*half && gap > scale/2 && value < 16*scale {
		return half / 8
	}
	return min(half, gap/2)
}

// at interpolates one of the table's columns, which is end beyond the last level.
func (t table) at(column []float64, level, end float64) float64 {
	i, _ := slices.BinarySearch(t.levels, level)
	if level >= t.levels[len(t.levels)-1] {
		return end
	}
	if i == 0 {
		return column[0]
	}
	share := (level - t.levels[i-1]) / (t.levels[i] - t.levels[i-1])
	return column[i-1] + share*(column[i]-column[i-1])
}

// score returns the normal score of the chance of exceeding a level.
func (t table) score(level float64) float64 {
	if t.fades == nil {
		return t.at(t.scores, level, never)
	}
	chance := 0.0
	for _, fade := range t.fades {
		z := t.at(t.scores, level-fade.value, never)
		if z < never {
			chance += fade.chance * numeric.NormalTail(z)
		}
	}
	return score(chance)
}

// excess returns the mean excess over a level.
func (t table) excess(level float64) float64 {
	own := func(level float64) float64 { return t.at(t.beyond, level, 0) + max(0, t.levels[0]-level) }
	if t.fades == nil {
		return own(level)
	}
	sum := 0.0
	for _, fade := range t.fades {
		sum += fade.chance * own(level-fade.value)
	}
	return sum
}

// level returns about the level of a normal score.
func (t table) level(score float64) float64 {
	i, _ := slices.BinarySearch(t.scores, score)
	return t.levels[min(i, len(t.levels)-1)] + score*math.Sqrt(t.fades.variance())
}
