package link

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link/internal/fluid"
	"github.com/tscript/tscript/solvers/traffic"
)

const (
	// maxOnOff bounds the closed form for identical sources, whose time is quadratic.
	maxOnOff = 10000
	// maxQuickStates bounds the sums that are solved exactly unless that is asked
	// for by name, since the time is cubic.
	maxQuickStates = 256
)

// markovFluidMethod is the exact backlog of a Markov fluid.
func markovFluidMethod() method {
	return method{
		name:    "markov_fluid",
		takes:   "Markov fluids of up to 1024 states and up to 10000 identical exponential on-off sources",
		assumes: "a rate that follows a Markov chain; exact",
		bind: func(_ context.Context, s traffic.Source, _ Options) model {
			if group, ok := asExponentialOnOff(s); ok {
				return &fluidModel{solve: func(ctx context.Context, rate float64) (backlogLaw, error) { return group.Solve(ctx, rate) }}
			}
			if f, ok := traffic.AsMarkovFluid(s); ok {
				return &fluidModel{solve: func(ctx context.Context, rate float64) (backlogLaw, error) { return chainOf(f).Solve(ctx, rate) }}
			}
			return nil
		},
		yields: func(s traffic.Source) bool {
			if _, ok := asExponentialOnOff(s); ok || sourceCount(s) == 1 {
				return false
			}
			f, ok := traffic.AsMarkovFluid(s)
			return ok && len(f.Rates()) > maxQuickStates
		},
	}
}

// asOnOff returns s as a number of identical on-off sources.
func asOnOff(s traffic.Source) (traffic.OnOff, int, bool) {
	parts := traffic.Parts(s)
	o, ok := parts[0].Source.(traffic.OnOff)
	if !ok || len(parts) > 1 || sourceCount(s) > maxAdmitted {
		return o, 0, false
	}
	return o, parts[0].Count * o.Sources(), true
}

func asExponentialOnOff(s traffic.Source) (fluid.OnOff, bool) {
	o, n, ok := asOnOff(s)
	if !ok || n > maxOnOff {
		return fluid.OnOff{}, false
	}
	_, onOK := dist.ExponentialRate(o.On())
	_, offOK := dist.ExponentialRate(o.Off())
	return fluid.OnOff{N: n, Peak: o.Peak(), On: o.On().Mean(), Off: o.Off().Mean()}, onOK && offOK
}

func chainOf(f traffic.MarkovFluid) fluid.Chain {
	rates := f.Rates()
	jumps := mat.NewDense(len(rates), len(rates), nil)
	for i, row := range f.Generator() {
		jumps.SetRow(i, row)
	}
	return fluid.Chain{Jumps: jumps, Rates: rates, Stationary: f.Stationary()}
}

type backlogLaw interface {
	Tail(ctx context.Context, x float64) (float64, error)
}

// fluidModel keeps the law at the latest rate, which serves every buffer.
type fluidModel struct {
	solve func(ctx context.Context, rate float64) (backlogLaw, error)
	rate  float64
	law   backlogLaw
}

func (m *fluidModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	if m.law == nil || rate != m.rate {
		law, err := m.solve(ctx, rate)
		if err != nil {
			return 0, err
		}
		m.rate, m.law = rate, law
	}
	p, err := m.law.Tail(ctx, x)
	return min(p, 1), err
}

func (*fluidModel) review(context.Context, Link) error { return nil }
