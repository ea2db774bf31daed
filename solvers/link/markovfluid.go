package link

import (
	"context"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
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
		bind: func(_ context.Context, s traffic.Source, q question) model {
			group, closed := asExponentialOnOff(s)
			if closed && q.measure != lossMeasure {
				return &fluidModel{solve: func(ctx context.Context, rate float64) (backlogLaw, error) { return group.Solve(ctx, rate) }}
			}
			f, ok := traffic.AsMarkovFluid(s)
			if !ok {
				return nil
			}
			chain := sync.OnceValue(func() fluid.Chain { return chainOf(f) })
			solve := func(ctx context.Context, rate float64) (backlogLaw, error) { return chain().Solve(ctx, rate) }
			return chainModel{&fluidModel{solve: solve, rates: f.Rates(), mean: s.Mean()}, chain}
		},
		yields: func(_ context.Context, s traffic.Source, q question) bool {
			_, closed := asExponentialOnOff(s)
			if closed && q.measure != lossMeasure || traffic.SourceCount(s) == 1 {
				return false
			}
			f, ok := traffic.AsMarkovFluid(s)
			return ok && len(f.Rates()) > maxQuickStates
		},
	}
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
	// rates holds the states' rates, if solving is costly.
	rates []float64
	mean  float64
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

// rateFor looks for a state's rate at which P(Q > 0) jumps across the target.
// A root finder would need some fifty solutions to close in on it.
func (m *fluidModel) rateFor(ctx context.Context, g goal) (rate float64, err error) {
	if g.work > 0 || g.time > 0 {
		return 0, errSearch
	}
	rates := slices.DeleteFunc(slices.Sorted(slices.Values(m.rates)), func(r float64) bool { return r <= m.mean*(1+1e-9) })
	meets := func(rate float64) bool {
		p, failure := m.tail(ctx, rate, 0)
		err = check.First(err, failure)
		return p <= g.share
	}
	i := sort.Search(len(rates), func(i int) bool { return meets(rates[i]) })
	if i == len(rates) || meets(rates[i]*(1-1e-12)) {
		return 0, check.First(err, errSearch)
	}
	return rates[i], err
}

func (*fluidModel) review(context.Context, answer) error { return nil }

// chainModel is a fluid whose chain is listed, which also gives the loss.
type chainModel struct {
	*fluidModel
	chain func() fluid.Chain
}

func (m chainModel) loss(ctx context.Context, rate, x float64) (float64, error) {
	lost, err := m.chain().Lost(ctx, rate, x)
	return lost / m.mean, err
}
