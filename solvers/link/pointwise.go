package link

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/workload"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// pointwiseMethod is for Poisson arrivals whose rate follows a cycle. It averages
// the exact overflow at each step's rate, as if the queue settled at once (Green and
// Kolesar, 1991). Time in overload, or in clearing what that left, counts as overflow in full.
//
// Where the buffer is too large to settle, a bound of Kingman's (1964) kind is lower:
// P(Q > x) ≤ exp(-θ(x - w)) for any θ, where w is the backlog, at that time of the
// cycle, of a fluid that flows at the effective bandwidth of each step.
func pointwiseMethod() method {
	return method{
		name:    "pointwise",
		takes:   "Poisson arrivals whose rate varies",
		assumes: "a rate that changes far more slowly than the buffer fills; otherwise too high",
		bind:    func(ctx context.Context, s traffic.Source, _ question) model { return newPointwise(ctx, s) },
		yields: func(_ context.Context, s traffic.Source, _ question) bool {
			profile, _, _, ok := traffic.AsProfile(s)
			return ok && quickCycle(profile)
		},
	}
}

func newPointwise(ctx context.Context, s traffic.Source) model {
	profile, marks, constant, ok := traffic.AsProfile(s)
	if !ok || constant != 0 || !workload.Solvable(marks) {
		return nil
	}
	steady, err := traffic.NewPoisson(profile.Rate())
	if err != nil {
		return nil
	}
	marked, err := traffic.NewCompound(steady, marks.Batch, marks.Size)
	if err != nil {
		return nil
	}
	m := pointwiseModel{mean: s.Mean(), raised: map[int]float64{}}
	m.steady = newWorkload(ctx, marked)
	m.light = newBandwidthModel(ctx, marked)
	m.factors, m.step = profile.Profile()
	floats.Scale(1/profile.Rate(), m.factors)
	m.quick = quickCycle(profile)
	return m
}

// quickCycle tells whether a simulation can run through a few hundred cycles.
func quickCycle(p traffic.PoissonProfile) bool {
	rates, step := p.Profile()
	return floats.Sum(rates)*step < 8192
}

type pointwiseModel struct {
	// steady and light model the same packets at the mean rate.
	steady     model
	light      *bandwidthModel // nil for heavy-tailed sizes
	factors    []float64       // each step's rate over the mean
	step, mean float64
	quick      bool
	// raised holds the effective bandwidth over the mean, at θ = 2^(key/4).
	raised map[int]float64
}

// cycle follows a fluid at the expected rates through a link whose speed is given
// in mean rates. It returns the share of each step in which nothing waits, and the
// longest backlog, in the time that the mean rate needs to bring it.
func (m pointwiseModel) cycle(speed float64) (idle []float64, longest float64) {
	idle = make([]float64, len(m.factors))
	backlog := 0.0
	for range 2 { // the first round forgets the start
		for i, f := range m.factors {
			idle[i] = 0
			if f < speed {
				idle[i] = max(0, 1-backlog/(speed-f))
			}
			backlog = max(0, backlog+f-speed)
			longest = max(longest, backlog*m.step)
		}
	}
	return idle, longest
}

func (m pointwiseModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	p, err := m.average(ctx, rate, x)
	if err != nil || m.light == nil || x == 0 {
		return p, err
	}
	bound, err := m.bound(ctx, rate, x)
	return min(p, bound), err
}

// bound averages, over the cycle, the least of the bounds on a fixed grid of θ.
func (m pointwiseModel) bound(ctx context.Context, rate, x float64) (float64, error) {
	const cells, perOctave, octaves = 1024, 4, 64
	each := 1 + cells/len(m.factors)
	exponents := make([]float64, each*len(m.factors))
	dt := m.step / float64(each)
	first := int(perOctave * math.Log2(0.01/x))
	for key := first; key < first+perOctave*octaves; key++ {
		theta := math.Exp2(float64(key) / perOctave)
		raised, known := m.raised[key]
		if !known {
			bandwidth, _, err := m.light.bandwidth(ctx, theta)
			if err != nil {
				return 0, err
			}
			raised = bandwidth / m.mean
			m.raised[key] = raised
		}
		if raised*m.mean >= rate {
			break
		}
		backlog := 0.0
		for round := range 2 { // the first forgets the start
			for i := range exponents {
				before := backlog
				backlog = max(0, backlog+(raised*m.mean*m.factors[i/each]-rate)*dt)
				if round == 1 {
					exponents[i] = max(exponents[i], theta*(x-max(before, backlog)))
				}
			}
		}
	}
	sum := 0.0
	for _, exponent := range exponents {
		sum += math.Exp(-exponent)
	}
	return sum / float64(len(exponents)), nil
}

// average takes the steps from the busiest down, in ever larger groups, since
// the first few make up most of the sum.
func (m pointwiseModel) average(ctx context.Context, rate, x float64) (float64, error) {
	idle, _ := m.cycle(rate / m.mean)
	factors, order := slices.Clone(m.factors), make([]int, len(idle))
	floats.Scale(-1, factors)
	floats.Argsort(factors, order)
	sum := float64(len(idle)) - floats.Sum(idle)
	for first, size := 0, 1; first < len(order); first, size = first+size, 1+(first+size)/12 {
		var time, factor float64
		for _, i := range order[first:min(first+size, len(order))] {
			time += idle[i]
			factor += idle[i] * m.factors[i]
		}
		if factor == 0 {
			continue
		}
		// More arrivals are the same as less capacity.
		p, err := m.steady.tail(ctx, min(rate*time/factor, searchLimit), x)
		if err != nil {
			return 0, err
		}
		sum += time * p
		if p*float64(len(order)) <= 1e-12*sum {
			break
		}
	}
	return sum / float64(len(idle)), nil
}

func (m pointwiseModel) review(ctx context.Context, l answer) error {
	_, lead := m.cycle(1)
	if (m.quick || m.light == nil) && lead > 0 && l.Buffer > 0.01*m.mean*lead {
		job.Warn(ctx, "buffer is %.6g, which does not fill much faster than the rate changes, "+
			"so the overflow is likely overstated; simulate the link", l.Buffer)
	}
	return nil
}
