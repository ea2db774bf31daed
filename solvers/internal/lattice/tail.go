// Package lattice carries a probability law over to the whole numbers, on which
// the equations of queues and renewal processes become recursions of positive
// terms.
//
// There are two ways. [Tail.Counts] counts the events of a Poisson process
// during the random time, which is exact for exponential servers or arrivals.
// [Tail.CellMeans] averages the tail over the cells of a grid, and [Limit]
// extrapolates what was computed from them to a grid without width.
package lattice

import (
	"slices"

	"github.com/tscript/tscript/solvers/dist"
)

// Tail is a law on [0, ∞), known by P(X > x). Working from the tail alone takes
// poles of the density, kinks, jumps and infinite means in stride.
type Tail struct {
	law    dist.Dist
	shift  float64 // the tail is that of law, from shift on
	lo, hi float64
	// A discrete law lists its values in ascending order, and their chances.
	values, chances []float64
}

// Of returns the tail of d, which must not take negative values.
func Of(d dist.Dist) Tail {
	t := Tail{law: d}
	t.lo, t.hi = d.Support()
	if values, chances, ok := dist.Atoms(d); ok {
		t.values, t.chances = values, chances
	}
	return t
}

func (t Tail) ccdf(x float64) float64 { return t.law.CCDF(t.shift + x) }

// Beyond returns the tail P(X > by + x), which may start below 1.
func (t Tail) Beyond(by float64) Tail {
	shifted := Tail{law: t.law, shift: t.shift + by, lo: max(t.lo-by, 0), hi: max(t.hi-by, 0)}
	if t.values != nil {
		shifted.values, shifted.chances = make([]float64, len(t.values)), slices.Clone(t.chances)
		for i, v := range t.values {
			shifted.values[i] = max(v-by, 0)
		}
	}
	return shifted
}

// patience loosens the tolerance of an adaptive rule as its splits mount up. A
// staircase of a million small steps, too many to list, would otherwise be traced
// one step at a time.
type patience struct {
	splits, free float64
}

// worthSplitting reports whether an error is above the tolerance so loosened.
func (p *patience) worthSplitting(err, tolerance float64) bool {
	over := max(p.splits/p.free, 1)
	if err > tolerance*over*over*over*over+1e3*tiny {
		p.splits++
		return true
	}
	return false
}

// tiny is where a term is dropped, before arithmetic on it turns slow.
const tiny = 1e-315
