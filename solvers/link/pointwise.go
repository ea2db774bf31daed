package link

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/workload"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// pointwiseMethod is for Poisson arrivals whose rate follows a cycle. It averages
// the exact overflow at each step's rate, as if the queue settled at once. Time in
// overload, or in clearing what that left, counts as overflow in full.
//
// A buffer that holds the cycle's swing does better, by Lundberg's bound:
// P(Q > x) ≤ exp(-θ(x - C·lead)), with the θ of the mean rate, where lead is the
// furthest that the expected arrivals run ahead of a steady stream, in time.
func pointwiseMethod() method {
	return method{
		name:    "pointwise",
		takes:   "Poisson arrivals whose rate varies",
		assumes: "a rate that changes far more slowly than the buffer fills; otherwise too high",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			profile, marks, _, ok := traffic.AsProfile(s)
			if !ok || !workload.Solvable(marks) {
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
			m := pointwiseModel{steady: workloadMethod().bind(ctx, marked, question{}), mean: s.Mean()}
			m.light, _ = effectiveBandwidthMethod().bind(ctx, marked, question{}).(*bandwidthModel)
			m.factors, m.step = profile.Profile()
			floats.Scale(1/profile.Rate(), m.factors)
			return m
		},
	}
}

type pointwiseModel struct {
	// steady and light model the same packets at the mean rate.
	steady     model
	light      *bandwidthModel // nil for heavy-tailed sizes
	factors    []float64       // each step's rate over the mean
	step, mean float64
}

// cycle follows a fluid at the expected rates through a link whose speed is given
// in mean rates. It returns the share of each step in which nothing waits, and the
// longest backlog, in the time that the mean rate needs to bring it.
func (m pointwiseModel) cycle(speed float64) (idle []float64, longest float64) {
	idle = make([]float64, len(m.factors))
	backlog := 0.0
	for range 2 { // the first round forgets the start
		for i, f := range m.factors {
			if idle[i] = 0; f < speed {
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
	if _, lead := m.cycle(1); err == nil && m.light != nil && x > rate*lead {
		var bound float64
		bound, err = m.light.tail(ctx, rate, x-rate*lead)
		p = min(p, bound)
	}
	return p, err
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
			time, factor = time+idle[i], factor+idle[i]*m.factors[i]
		}
		if factor == 0 {
			continue
		}
		// More arrivals are the same as less capacity.
		p, err := m.steady.tail(ctx, min(rate*time/factor, searchLimit), x)
		if err != nil {
			return 0, err
		}
		if sum += time * p; p*float64(len(order)) <= 1e-12*sum {
			break
		}
	}
	return sum / float64(len(idle)), nil
}

func (m pointwiseModel) review(ctx context.Context, l answer) error {
	if _, lead := m.cycle(1); l.Buffer > 0.01*m.mean*lead && lead > 0 {
		job.Warn(ctx, "buffer is %.6g, which does not fill much faster than the rate changes, so the overflow is likely overstated; simulate the link", l.Buffer)
	}
	return nil
}
