package queue

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/queue/internal/classes"
)

// mix is a valid Spec of any classes, with the structure that the methods look for.
type mix struct {
	Spec
	solver
	list []Class
	// poisson says that all arrivals are, and alike that every service is exponential
	// with one mean.
	poisson, alike bool
}

func (v solver) newMix(s Spec) mix {
	m := mix{Spec: s, solver: v, list: s.ClassList(), poisson: true, alike: true}
	for _, class := range m.list {
		_, exponential := dist.ExponentialRate(class.Service)
		m.poisson = m.poisson && class.poisson()
		m.alike = m.alike && exponential && math.Abs(class.Service.Mean()/m.list[0].Service.Mean()-1) < 1e-15
	}
	// Where nobody can overtake, every discipline but sharing is the same.
	if s.Discipline.InOrder() || s.Places == s.Servers || len(m.list) == 1 && s.Discipline != Sharing {
		m.Discipline = FIFO
	}
	return m
}

// solveClasses solves a queue with classes, or with sharing.
func (v solver) solveClasses(ctx context.Context, s Spec) (Result, error) {
	m := v.newMix(s)
	results, err := m.solveEach(ctx)
	if v.fallBack && errors.Is(err, ErrNoMethod) {
		results, err = m.approximate(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	var parts []share
	for k, class := range m.list {
		own := Spec{Gaps: class.Gaps, Source: class.Source, Service: class.Service, Servers: s.Servers}
		results[k] = newModel(own).complete(results[k])
		results[k].Name = class.Name
		parts = append(parts, share{class.Rate(), results[k]})
	}
	whole := pooled(parts)
	whole.Name = ""
	if s.Classes != nil {
		whole.Classes = results
	}
	return whole, nil
}

// solveEach returns a result for each class, still to be completed.
func (m mix) solveEach(ctx context.Context) ([]Result, error) {
	unlimited := m.Places == 0
	switch {
	case m.Discipline == FIFO && (m.poisson || len(m.list) == 1):
		return m.asOneClass(ctx)
	case m.NeverWaits():
		return slices.Repeat([]Result{{Method: "no_contention", admitted: 1}}, len(m.list)), nil
	case m.Discipline == FIFO:
		return m.inOrder(ctx)
	case m.poisson && unlimited && m.Servers == 1:
		return m.oneServer(ctx)
	case m.poisson && unlimited && m.alike && m.Discipline == Priority:
		return m.erlangPriority(ctx)
	case m.poisson && unlimited && m.alike && m.Discipline == Preemptive && m.Servers <= maxStates:
		return m.erlangPreemptive(ctx)
	case m.poisson && m.Discipline == Sharing:
		return m.insensitive(ctx)
	}
	return m.phased(ctx)
}

// merged returns the classes as one. Poisson classes merge into Poisson arrivals,
// with a mixture of their services.
func (m mix) merged() (Spec, error) {
	one := Spec{Gaps: m.list[0].Gaps, Source: m.list[0].Source, Service: m.list[0].Service, Servers: m.Servers, Places: m.Places}
	if len(m.list) == 1 {
		return one, nil
	}
	var services []dist.Dist
	var rates []float64
	same := true
	for _, class := range m.list {
		services = append(services, class.Service)
		rates = append(rates, class.Rate())
		same = same && constant(class.Service) && class.Service.Mean() == one.Service.Mean()
	}
	var err error
	one.Source = nil
	one.Gaps, err = dist.NewExponential(m.Rate())
	if err == nil && !same && !m.alike {
		one.Service, err = dist.NewMixture(services, rates)
	}
	return one, err
}

// asOneClass serves Poisson classes in order, which all see the same waits.
func (m mix) asOneClass(ctx context.Context) ([]Result, error) {
	one, err := m.merged()
	if err != nil {
		return nil, err
	}
	r, err := m.solveOne(ctx, one)
	if err != nil || len(m.list) == 1 {
		return []Result{r}, err
	}
	r.sojournTail = nil // each class has its own
	results := slices.Repeat([]Result{r}, len(m.list))
	if m.Servers == 1 && m.Places == 0 {
		all, err := classes.Poisson(ctx, m.flows(), classes.InOrder)
		if err != nil {
			return nil, err
		}
		for k, waits := range all {
			results[k].sojournTail = doubting(waits.Sojourn)
		}
	}
	return results, nil
}

// inOrder serves Markovian classes in order.
func (m mix) inOrder(ctx context.Context) ([]Result, error) {
	if m.alike {
		shared := model{Spec: Spec{Service: m.list[0].Service, Servers: m.Servers, Places: m.Places}, mean: m.list[0].Service.Mean()}
		if q, ok := shared.qbdOf(m.list, mostExactWork); ok && max(m.Servers, m.Places) <= maxStates {
			law, err := q.stationary(ctx)
			if err != nil {
				return nil, err
			}
			var results []Result
			for _, arrivals := range q.arrivals.byClass {
				results = append(results, q.seenBy(law, arrivals))
			}
			return results, nil
		}
	}
	if m.Servers == 1 && m.Places == 0 {
		return solveWorkload(ctx, m.list)
	}
	return m.phased(ctx)
}

func (m mix) flows() []classes.Flow {
	flows := make([]classes.Flow, len(m.list))
	for k, class := range m.list {
		flows[k] = classes.Flow{Rate: class.Rate(), Service: class.Service}
	}
	return flows
}

func (m mix) order() classes.Discipline {
	switch m.Discipline {
	case Priority:
		return classes.Priority
	case Preemptive:
		return classes.Preemptive
	case Sharing:
		return classes.Sharing
	}
	return classes.InOrder
}

func resultsOf(method string, all []classes.Waits, err error) ([]Result, error) {
	if errors.Is(err, classes.ErrTooLarge) {
		return nil, noMethod("this queue has too many states or phases for an exact method")
	}
	results := make([]Result, len(all))
	for k, w := range all {
		results[k] = Result{
			Method: method, Blocking: w.Blocking, admitted: w.Admitted, WaitProbability: w.Probability, MeanWait: w.Mean,
			waitTail: doubting(w.Wait), sojournTail: doubting(w.Sojourn),
		}
	}
	return results, err
}

// oneServer solves M/G/1.
func (m mix) oneServer(ctx context.Context) ([]Result, error) {
	all, err := classes.Poisson(ctx, m.flows(), m.order())
	if err != nil {
		return nil, err
	}
	warnOfInfiniteWait(ctx, all[len(all)-1].Mean)
	if m.Discipline == Sharing {
		return resultsOf("processor_sharing", all, nil)
	}
	return resultsOf("cobham", all, nil)
}

// erlangPriority solves M/M/c with priorities. While all servers are busy they act
// as one that is c times as fast (Davis 1966).
func (m mix) erlangPriority(ctx context.Context) ([]Result, error) {
	servers := float64(m.Servers)
	busy, err := erlang.C(servers, m.Load())
	if err != nil {
		return nil, err
	}
	flows := m.flows()
	for k := range flows {
		if flows[k].Service, err = dist.NewExponential(servers / m.list[0].Service.Mean()); err != nil {
			return nil, err
		}
	}
	all, err := classes.Poisson(ctx, flows, classes.Priority)
	for k, fast := range all {
		factor := busy / fast.Probability
		all[k] = classes.Waits{Admitted: 1, Probability: busy, Mean: factor * fast.Mean}
		all[k].Wait = func(ctx context.Context, t float64) (float64, float64, error) {
			p, doubt, err := fast.Wait(ctx, t)
			return factor * p, factor * doubt, err
		}
	}
	return resultsOf("erlang_c_priority", all, err)
}

// erlangPreemptive solves M/M/c with preemption. The first k classes together are
// an M/M/c queue that feels none of the others (Buzen and Bondi 1983).
func (m mix) erlangPreemptive(ctx context.Context) ([]Result, error) {
	var all []classes.Waits
	var higherRate, higherQueue float64
	for _, class := range m.list {
		rate := higherRate + class.Rate()
		gaps, err := dist.NewExponential(rate)
		if err != nil {
			return nil, err
		}
		upper := newModel(Spec{Gaps: gaps, Service: class.Service, Servers: m.Servers})
		together, err := upper.erlangDelay()
		if err != nil {
			return nil, err
		}
		busy := together.WaitProbability
		free, err := upper.poissonStates(ctx, m.Servers-1, 1-busy)
		if err != nil {
			return nil, err
		}
		own := classes.Preempted{Free: free, Busy: busy, Load: upper.load, HigherLoad: higherRate * upper.mean, Mean: upper.mean}
		waits, err := own.Waits(ctx)
		if err != nil {
			return resultsOf("", nil, err)
		}
		queue := rate * together.MeanWait
		waits.Mean = (queue - higherQueue) / class.Rate()
		all = append(all, waits)
		higherRate, higherQueue = rate, queue
	}
	return resultsOf("erlang_c_priority", all, nil)
}

// insensitive solves Poisson classes that share. The number present is that of
// M/M/c whatever the laws, and a mean sojourn is in proportion to the mean service
// (Cohen 1979). The law of a wait needs the chain, and without it stays unknown.
func (m mix) insensitive(ctx context.Context) ([]Result, error) {
	gaps, err := dist.NewExponential(m.Rate())
	if err != nil {
		return nil, err
	}
	service, err := dist.NewExponential(m.Rate() / m.Load())
	if err != nil {
		return nil, err
	}
	one := Spec{Gaps: gaps, Service: service, Servers: m.Servers, Places: m.Places}
	together, err := m.solveOne(ctx, one)
	if err != nil {
		return nil, err
	}
	listed := m
	if m.alike {
		listed = m.newMix(one)
		listed.Discipline = Sharing
	}
	chained, err := listed.phased(ctx)
	if errors.Is(err, ErrNoMethod) {
		unknown := func(context.Context, float64) (float64, error) {
			return 0, noMethod("only the means of this queue have an exact method")
		}
		chained = []Result{{WaitProbability: math.NaN(), waitTail: unknown, sojournTail: unknown}}
	} else if err != nil {
		return nil, err
	}
	results := make([]Result, len(m.list))
	for k, class := range m.list {
		r := chained[min(k, len(chained)-1)]
		r.Method, r.states = "processor_sharing", together.states
		r.Blocking, r.admitted = together.Blocking, together.admitted
		r.MeanWait = together.MeanWait * class.Service.Mean() / service.Mean()
		results[k] = r
	}
	return results, nil
}

// phased solves Markovian arrivals with phase-type service.
func (m mix) phased(ctx context.Context) ([]Result, error) {
	joint, ok := asMarkovian(m.list, maxPhases)
	if !ok {
		return nil, errNoExactMethod
	}
	arrivals, ok := joint.singly(len(m.list), joint.phases())
	if !ok {
		return nil, noMethod("no method fits these classes with their batches")
	}
	marked := classes.Marked{Silent: arrivals.silent}
	for k, class := range m.list {
		service, ok := dist.AsPhaseType(class.Service)
		if !ok {
			return nil, errNoExactMethod
		}
		marked.Classes = append(marked.Classes, classes.Phased{
			Arrivals: arrivals.byClass[k], Rate: class.Rate(), Mean: service.Mean(),
			Initial: service.Initial(), Exit: service.Exit(), Generator: dense.FromRows(service.Generator()),
		})
	}
	if m.Servers == 1 && m.Places == 0 && m.Discipline != Sharing {
		all, err := classes.Markovian(ctx, marked, m.Discipline == Preemptive)
		return resultsOf("fluid_priority", all, err)
	}
	all, err := classes.Chain(ctx, marked, m.order(), m.Servers, m.Places)
	return resultsOf("class_chain", all, err)
}
