package network

import (
	"context"
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/queue"
)

// asQueue returns the network as a queue, if it is one station that open classes visit once.
func (p Plan) asQueue() (queue.Spec, bool) {
	s := p.Stations[0]
	if len(p.Stations) > 1 || !p.open() || s.Servers == Unlimited {
		return queue.Spec{}, false
	}
	var classes queue.Classes
	for _, c := range p.Classes {
		if c.Routing[0][0] > 0 {
			return queue.Spec{}, false
		}
		classes = append(classes, queue.Class{Name: c.Name, Gaps: c.Gaps, Source: c.Source, Service: c.Service[0]})
	}
	return queue.Spec{Classes: &classes, Servers: s.Servers, Places: s.Places, Discipline: s.Discipline}, true
}

// solveAsQueue reports false unless the network is a queue, and an exact method solves that.
func (p Plan) solveAsQueue(ctx context.Context) (Result, bool) {
	spec, ok := p.asQueue()
	if !ok {
		return Result{}, false
	}
	q, err := queue.Solve(ctx, spec)
	if err != nil {
		return Result{}, false
	}
	result := Result{Method: Method(q.Method), sojourns: &sojourns{plan: p, tails: map[int]tail{}}}
	visits := 0.0
	for r, c := range q.Classes {
		throughput := c.MeanInSystem / c.MeanSojourn
		if c.Blocking < 0.5 {
			throughput = p.Rates[r] * (1 - c.Blocking)
		}
		visits += throughput
		result.Classes = append(result.Classes, ClassResult{
			Name: c.Name, Throughput: throughput, Blocking: c.Blocking, MeanSojourn: c.MeanSojourn, MeanInSystem: c.MeanInSystem,
		})
		result.sojourns.tails[r] = func(ctx context.Context, t float64) (float64, error) {
			chance, err := c.SojournCCDF(ctx, t)
			if errors.Is(err, queue.ErrNoMethod) {
				return 0, fmt.Errorf("%w; %w", err, ErrNoFormula)
			}
			return chance, err
		}
	}
	result.Stations = []StationResult{{
		Name: p.Stations[0].Name, Throughput: visits, Blocking: q.Blocking,
		Utilization: q.Utilization, MeanInSystem: q.MeanInSystem, MeanWait: q.MeanWait,
	}}
	return result, true
}
