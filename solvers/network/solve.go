package network

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/job"
)

// A Method is a way to solve a network.
type Method string

// The methods, by their names in scripts.
const (
	// Best takes an exact method where one is quick, and otherwise an approximation, which warns.
	Best Method = ""
	// Exact is never an approximation. [Solve] takes ProductForm, Chain or, for one station, that of [queue.Solve], and
	// [Blocking] sums over the states.
	Exact Method = "exact"
	// ProductForm is exact for the networks of Baskett, Chandy, Muntz and Palacios (1975).
	ProductForm Method = "product_form"
	// Chain is exact for small networks with phase-type laws and Markovian arrivals.
	Chain Method = "chain"
	// Decomposition approximates an open network from two moments of each law (Whitt 1983).
	Decomposition Method = "decomposition"
	// MeanValue approximates a closed or mixed network of any size, after Schweitzer (1979).
	MeanValue Method = "mean_value"
	// FixedPoint is Erlang's fixed point, which approximates a loss network (Kelly 1986).
	FixedPoint Method = "fixed_point"
)

// errTooLarge is in the errors of an exact method that would take too long.
var errTooLarge = errors.New("too large to be solved exactly")

// Solve returns the steady state of a network.
func Solve(ctx context.Context, s Spec, method Method) (Result, error) {
	p, err := NewPlan(ctx, s)
	if err != nil {
		return Result{}, err
	}
	for _, c := range p.Classes {
		if c.measured() {
			return Result{}, fmt.Errorf("class %q has measured arrivals, which no formula takes; %w", c.Name, ErrNoFormula)
		}
	}
	result, err := p.solve(ctx, method)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	if err != nil {
		return Result{}, err
	}
	result.Bottleneck = bottleneck(result.Stations)
	result.Routing = p.Hops()
	if result.sojourns == nil {
		result.sojourns = &sojourns{plan: p}
	}
	return result, nil
}

func (p Plan) solve(ctx context.Context, method Method) (Result, error) {
	obstacle := p.productFormObstacle()
	if obstacle != "" && (method == Best || method == Exact) {
		result, ok := p.solveAsQueue(ctx)
		if ok {
			return result, nil
		}
	}
	if err := p.Stable(ctx); err != nil {
		return Result{}, err
	}
	switch method {
	case Best:
		return p.solveBest(ctx, obstacle)
	case Exact, ProductForm:
		if obstacle == "" {
			return p.productForm(ctx, patientWork)
		}
		if method == ProductForm {
			return Result{}, fmt.Errorf("the network has no product form, since %s", obstacle)
		}
		return p.chain(ctx, mostStates)
	case Chain:
		return p.chain(ctx, mostStates)
	case Decomposition, MeanValue:
		return p.approximate(ctx, method, "")
	}
	return Result{}, fmt.Errorf("method is %q; it must be exact, product_form, chain, decomposition or mean_value", method)
}

func (p Plan) solveBest(ctx context.Context, obstacle string) (Result, error) {
	switch {
	case p.limited():
		return p.chain(ctx, mostStates)
	case obstacle == "":
		result, err := p.productForm(ctx, quickWork)
		if errors.Is(err, errTooLarge) {
			return p.approximate(ctx, MeanValue, "the network is too large to be solved exactly in a few seconds, so ")
		}
		return result, err
	case p.open():
		if !p.poissonQueues() {
			result, err := p.chain(ctx, quickStates)
			if err == nil {
				return result, nil
			}
		}
		return p.approximate(ctx, Decomposition, obstacle+", so ")
	case p.closed():
		result, err := p.chain(ctx, quickStates)
		if !errors.Is(err, ErrNoFormula) {
			return result, err
		}
	}
	return p.approximate(ctx, MeanValue, obstacle+", so ")
}

// approximate solves by a named approximation, and warns after the given reason.
func (p Plan) approximate(ctx context.Context, method Method, reason string) (Result, error) {
	solve := p.meanValue
	switch {
	case p.limited():
		return Result{}, fmt.Errorf("method %q is for stations without a limit on places", method)
	case method == Decomposition && !p.open():
		return Result{}, fmt.Errorf("method %q is for open classes only", method)
	case method == MeanValue && p.open():
		return Result{}, fmt.Errorf("method %q is for a network with a closed class", method)
	case method == Decomposition:
		solve = p.decompose
	}
	v, err := p.variability(ctx)
	if err != nil {
		return Result{}, err
	}
	m, err := solve(ctx, v)
	if err != nil {
		return Result{}, err
	}
	if method != Decomposition || !p.poissonQueues() {
		job.Warn(ctx, "%sthe waits are an approximation, by method %q; check them by simulation", reason, method)
	}
	result := p.result(m)
	result.Method = method
	return result, nil
}

// poissonQueues reports whether jobs wait only at M/G/1 queues, for which the decomposition is exact.
func (p Plan) poissonQueues() bool {
	for i, s := range p.Stations {
		for _, c := range p.Classes {
			if !p.contended(i) || c.Service[i] == nil {
				continue
			}
			fed := slices.ContainsFunc(c.Routing, func(row []float64) bool { return row[i] > 0 })
			if s.Servers > 1 || fed || !c.poisson() {
				return false
			}
		}
	}
	return true
}

// open reports whether every class is open, and closed whether none is.
func (p Plan) open() bool   { return !slices.ContainsFunc(p.Classes, Class.Closed) }
func (p Plan) closed() bool { return slices.Max(p.Rates) == 0 }
