package classes

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

// fluid is the work of some classes as a Markov fluid (Ramaswami 1999). It falls
// at rate 1 in each phase of the arrivals. An arrival stops the clock, and the
// fluid rises at rate 1 through the phases of its service.
type fluid struct {
	// The four blocks of the generator, with their diagonals.
	falling, starting, rising, ending *mat.Dense
	// first holds the first rising state of each class.
	first []int
}

// newFluid returns the fluid with rising states for the first listed ≥ 1 classes.
// Arrivals of the first counted ones bring work, and others only change the phase.
func (q Marked) newFluid(counted, listed int) fluid {
	phases, size := q.phases(), 0
	f := fluid{falling: q.silentBut(counted)}
	for _, c := range q.Classes[:listed] {
		f.first = append(f.first, size)
		size += phases * len(c.Initial)
	}
	f.starting, f.rising, f.ending = mat.NewDense(phases, size, nil), mat.NewDense(size, size, nil), mat.NewDense(size, phases, nil)
	each := dense.Identity(phases)
	for j, c := range q.Classes[:listed] {
		from, to := f.first[j], f.first[j]+phases*len(c.Initial)
		dense.Part(f.rising, from, to, from, to).Copy(dense.Kronecker(each, c.Generator))
		dense.Part(f.ending, from, to, 0, phases).Copy(dense.Kronecker(each, mat.NewVecDense(len(c.Exit), c.Exit)))
		if j < counted {
			dense.Part(f.starting, 0, phases, from, to).Copy(dense.Kronecker(c.Arrivals, mat.NewVecDense(len(c.Initial), c.Initial).T()))
		}
	}
	return f
}

// fastest returns the largest rate of leaving a state.
func (f fluid) fastest() float64 { return -min(mat.Min(f.falling), mat.Min(f.rising)) }

// excursions describes the fluid above any level.
type excursions struct {
	// returns (Ψ) is the law of the phase in which it is back, from each rising state.
	returns *mat.Dense
	// crossings (K) gives in exp(Kx) the mean number of times that it rises through
	// x before that, and descent (U) is the generator of the phase at each new low.
	crossings, descent *mat.Dense
}

// excursions finds Ψ as the first passage of a QBD (da Silva Soares and Latouche 2002).
func (f fluid) excursions(ctx context.Context) (excursions, error) {
	phases, up := f.starting.Dims()
	n, clock := up+phases, f.fastest()
	level := markov.Level{Down: mat.NewDense(n, n, nil), Within: mat.NewDense(n, n, nil), Up: mat.NewDense(n, n, nil)}
	dense.Part(level.Up, 0, up, 0, up).Scale(clock, dense.Identity(up))
	dense.Part(level.Within, 0, up, 0, up).Copy(f.rising)
	dense.Part(level.Within, up, n, 0, up).Copy(f.starting)
	dense.Part(level.Down, 0, up, up, n).Copy(f.ending)
	dense.Part(level.Down, up, n, up, n).Add(f.falling, dense.Scaled(clock, dense.Identity(phases)))
	passage, err := level.Passage(ctx)
	if err != nil {
		return excursions{}, err
	}
	e := excursions{returns: dense.Part(passage, 0, up, up, n)}
	e.crossings = dense.Sum(f.rising, dense.Times(ctx, e.returns, f.starting))
	e.descent = withDiagonal(dense.Sum(f.falling, dense.Times(ctx, f.starting, e.returns)))
	return e, ctx.Err()
}

// withDiagonal sets the diagonal of a generator from the rest, and returns it.
func withDiagonal(a *mat.Dense) *mat.Dense {
	n, _ := a.Dims()
	for i := range n {
		a.Set(i, i, 0)
	}
	for i, leave := range dense.RowSums(a) {
		a.Set(i, i, -leave)
	}
	return a
}

// visits factors -K, whose inverse sums the crossings over all levels.
func (e excursions) visits(ctx context.Context) (markov.Absorbing, error) {
	return markov.NewAbsorbing(ctx, e.crossings, dense.RowSums(dense.Scaled(-1, e.crossings)))
}

// discountedDescent returns U(s), where exp(U(s)x) holds the transform of the time
// to fall by x. It solves Riccati's equation by the doubling of Guo, Lin and Xu (2006).
func (f fluid) discountedDescent(s complex128) matrix {
	falling, rising := complexOf(f.falling).shifted(-s), complexOf(f.rising)
	starting, ending := complexOf(f.starting), complexOf(f.ending)
	shift := complex(f.fastest()+math.Abs(real(s))+math.Abs(imag(s)), 0)
	stayDown, stayUp := falling.resolvent(shift), rising.resolvent(shift)
	down := falling.plus(starting.times(stayUp).times(ending)).resolvent(shift).scaled(2 * shift)
	up := rising.plus(ending.times(stayDown).times(starting)).resolvent(shift).scaled(2 * shift)
	// A band of levels is entered from its top or its bottom, and crossed or left again.
	crossDown, crossUp := down.shifted(-1), up.shifted(-1)
	backUp, backDown := stayDown.times(starting).times(up), up.times(ending).times(stayDown)
	for range mostDoublings {
		if crossDown.size()*crossUp.size() < 1e-18 {
			break
		}
		downward := crossDown.times(backUp.times(backDown).resolvent(1))
		upward := crossUp.times(backDown.times(backUp).resolvent(1))
		backUp, backDown = backUp.plus(downward.times(backUp).times(crossUp)), backDown.plus(upward.times(backDown).times(crossDown))
		crossDown = downward.times(crossDown)
		crossUp = upward.times(crossUp)
	}
	return falling.plus(starting.times(backDown))
}
