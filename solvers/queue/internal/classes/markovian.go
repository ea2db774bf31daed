package classes

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/internal/laplace"
	"github.com/tscript/tscript/solvers/markov"
)

// Marked is a Markovian arrival process whose arrivals are marked with a class.
type Marked struct {
	// Silent holds the rates of the changes of phase that bring no arrival. Its
	// diagonal is ignored.
	Silent  *mat.Dense
	Classes []Phased
}

// Phased is a class with a phase-type service.
type Phased struct {
	// Arrivals holds the rates of the transitions that bring a customer.
	Arrivals *mat.Dense
	// Rate and Mean are those of arrivals and of service.
	Rate, Mean    float64
	Initial, Exit []float64
	Generator     *mat.Dense
}

func (q Marked) phases() int {
	n, _ := q.Silent.Dims()
	return n
}

// silentBut returns the generator of the phase until an arrival of the first k classes.
func (q Marked) silentBut(k int) *mat.Dense {
	rates := dense.Scaled(1, q.Silent)
	for _, c := range q.Classes[k:] {
		rates.Add(rates, c.Arrivals)
	}
	withDiagonal(rates)
	for _, c := range q.Classes[:k] {
		for i, rate := range dense.RowSums(c.Arrivals) {
			rates.Set(i, i, rates.At(i, i)-rate)
		}
	}
	return rates
}

// mostRising bounds the rising states of a fluid, to some seconds for a tail.
const mostRising = 256

// Markovian solves one server with priorities, at a load below 1, after Horváth
// (2015). A customer finds some work, whose law is that of a fluid, and gets
// through it as the fluid of the higher classes falls by that much.
func Markovian(ctx context.Context, q Marked, preemptive bool) ([]Waits, error) {
	rising := 0
	for _, c := range q.Classes {
		rising += q.phases() * len(c.Initial)
	}
	if rising > mostRising {
		return nil, ErrTooLarge
	}
	all := make([]Waits, len(q.Classes))
	var idle []float64
	// starts holds the rate at which services of each class begin, in each phase.
	starts := make([][]float64, len(q.Classes))
	for k := range slices.Backward(q.Classes) {
		listed := len(q.Classes)
		if preemptive {
			listed = k + 1
		}
		f := q.newFluid(k+1, listed)
		e, err := f.excursions(ctx)
		if err != nil {
			return nil, err
		}
		if listed == k+1 {
			if idle, err = q.idle(ctx, e, listed); err != nil {
				return nil, err
			}
		}
		// Work ahead of the class begins with an arrival at an idle server, or with the
		// service of a lower class.
		entries := dense.RowTimes(idle, f.starting)
		for j := k + 1; j < listed; j++ {
			copy(entries[f.first[j]:], dense.Outer(starts[j], q.Classes[j].Initial).RawMatrix().Data)
		}
		c, err := q.newCustomer(ctx, k, e, idle, entries)
		if err != nil {
			return nil, err
		}
		all[k] = c.waits(preemptive)
		for _, v := range c.through(c.descent)[0] {
			starts[k] = append(starts[k], real(v)*q.Classes[k].Rate)
		}
	}
	return all, ctx.Err()
}

// idle returns the chance that the first k classes have no work, in each phase.
func (q Marked) idle(ctx context.Context, e excursions, k int) ([]float64, error) {
	spare := 1.0
	for _, c := range q.Classes[:k] {
		spare -= c.Rate * c.Mean
	}
	idle, err := markov.Stationary(ctx, "the arrivals at an idle server", e.descent)
	floats.Scale(spare, idle)
	return idle, err
}

// customer is an arrival of one class. It finds no work with the chances in empty,
// by the phase that it leaves, and work x with the density entries·exp(Kx)·arrivals.
type customer struct {
	class                    Phased
	empty, entries, arrivals matrix
	// found and served integrate over that work, and over the own service.
	found, served integrator
	// totals is entries·(-K)⁻¹.
	totals matrix
	// overtaking is the fluid of the higher classes, or nil. Its new lows have the
	// generator descent, and come at the cost of pace, the time for a unit of work.
	overtaking          *fluid
	descent, pace, calm matrix
}

func (q Marked) newCustomer(ctx context.Context, k int, e excursions, idle, entries []float64) (*customer, error) {
	class := q.Classes[k]
	visits, err := e.visits(ctx)
	if err != nil {
		return nil, err
	}
	arrivals := dense.Scaled(1/class.Rate, class.Arrivals)
	shift := q.newFluid(len(q.Classes), len(q.Classes)).fastest()
	c := &customer{
		class:    class,
		empty:    rowOf(dense.RowTimes(idle, arrivals)),
		entries:  rowOf(entries),
		arrivals: complexOf(dense.Times(ctx, e.returns, arrivals)),
		found:    newIntegrator(e.crossings, shift),
		served:   newIntegrator(class.Generator, shift),
		totals:   rowOf(visits.Spent(entries)),
		calm:     complexOf(q.silentBut(k)),
	}
	pace := slices.Repeat([]float64{1}, q.phases())
	c.descent = c.calm
	if k > 0 {
		f := q.newFluid(k, k)
		higher, err := f.excursions(ctx)
		if err != nil {
			return nil, err
		}
		if visits, err = higher.visits(ctx); err != nil {
			return nil, err
		}
		rising, _ := f.rising.Dims()
		floats.Add(pace, dense.TimesColumn(f.starting, visits.Earned(slices.Repeat([]float64{1}, rising))))
		c.overtaking, c.descent = &f, complexOf(higher.descent)
	}
	c.pace = columnOf(pace)
	return c, nil
}

// through returns the law of the phase once the work found has gone by under u.
func (c *customer) through(u matrix) matrix {
	return c.empty.plus(c.entries.times(c.found.integral(c.arrivals, u)))
}

// throughService does the same for the own service from the given law of the phase,
// with a row for each phase in which the service may start.
func (c *customer) throughService(phase, u matrix) matrix {
	return c.served.integral(columnOf(c.class.Exit).times(phase), u)
}

func (c *customer) waits(preemptive bool) Waits {
	w := Waits{
		Admitted:    1,
		Probability: real(c.totals.times(c.arrivals).sum()),
		Mean:        real(c.totals.times(c.found.integral(c.arrivals, c.descent)).times(c.pace).sum()),
	}
	initial, service := rowOf(c.class.Initial), complexOf(c.class.Generator)
	if !preemptive || c.overtaking == nil {
		w.Wait = c.tail(func(_ complex128, u matrix) matrix { return c.through(u) })
		w.Sojourn = c.tail(func(s complex128, u matrix) matrix {
			return initial.times(service.resolvent(s)).times(columnOf(c.class.Exit)).times(c.through(u))
		})
		return w
	}
	spent := initial.times(service.resolvent(0))
	w.Mean += real(spent.times(c.throughService(c.through(c.descent), c.descent)).times(c.pace).sum()) - c.class.Mean
	w.Probability += real(c.empty.sum() - initial.times(c.throughService(c.empty, c.calm)).sum())
	w.Wait = c.tail(func(s complex128, u matrix) matrix {
		return initial.times(c.throughService(c.through(u), u.shifted(s)))
	})
	w.Sojourn = c.tail(func(_ complex128, u matrix) matrix { return initial.times(c.throughService(c.through(u), u)) })
	return w
}

// tail inverts the transform of a time, which is given by the final phase from s and U(s).
func (c *customer) tail(transform func(s complex128, u matrix) matrix) Tail {
	return func(ctx context.Context, t float64) (float64, float64, error) {
		noise := 1e-13 * math.Max(1, c.totals.size())
		return laplace.Invert(ctx, laplace.Problem{
			X: t, Noise: noise, Affords: func(n int) bool { return n <= 768 },
			Transform: func(l laplace.Line) ([]complex128, error) {
				values := make([]complex128, l.N)
				for k := 0; k < l.N && ctx.Err() == nil; k++ {
					s := l.At(k)
					u := c.calm.shifted(-s)
					if c.overtaking != nil {
						u = c.overtaking.discountedDescent(s)
					}
					values[k] = (1 - transform(s, u).sum()) / s
				}
				return values, ctx.Err()
			},
		})
	}
}
