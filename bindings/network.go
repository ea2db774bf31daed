package bindings

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim"
)

func networkModule() runtime.Module {
	return runtime.Module{
		Name:  "network",
		Help:  "Networks of queues, open, closed or mixed, and networks of circuits.",
		Funcs: []runtime.Func{networkSolve(), networkBlocking()},
		Types: []runtime.Type{recordsType()},
	}
}

const (
	networkExample = `{stations: [{name: "web", servers: 2}, {name: "db"}], classes: [{jobs: 20, think: 1, service: {web: 0.08, db: 0.03}}]}`
	networkFields  = "`classes` has a record for each, with `throughput` (of those who finish), `blocking`, " +
		"`mean_sojourn` (without thinking), `mean_in_system`, `sojourn_ccdf(t)` and `sojourn_quantile(p)`. " +
		"`stations` has `utilization`, `mean_in_system`, `mean_wait`, " +
		"`throughput` and `blocking`. `bottleneck` names the station with the highest utilization, " +
		"and the table `routing` lists every step, with no station where jobs enter or leave."
)

func networkSolve() runtime.Func {
	methods := []network.Method{network.Exact, network.ProductForm, network.Chain, network.Decomposition, network.MeanValue}
	return runtime.Func{
		Name:    "solve",
		Help:    "Solves a network of queues, exactly where it can. " + networkFields + " `method` names the method used.",
		Example: "network.solve(" + networkExample + ").stations",
		Params: []runtime.Param{networkParam(networkMethodKey(methods,
			"Without it, an exact method is used where one is quick, and otherwise an approximation, which warns."))},
		Returns: runtime.Map,
		Run:     runNetworkSolve,
	}
}

func networkMethodKey(methods []network.Method, help string) runtime.Param {
	key := runtime.Param{Name: "method", Optional: true, Help: help}
	for _, m := range methods {
		key.Choices = append(key.Choices, string(m))
	}
	return key
}

func runNetworkSolve(c *runtime.Call) (any, error) {
	spec, err := readNetwork(c)
	if err != nil {
		return nil, err
	}
	r, err := network.Solve(bind.Context(c), spec, network.Method(c.Text("method")))
	if errors.Is(err, network.ErrNoFormula) {
		return nil, fmt.Errorf("%w with sim.network", err)
	}
	if err != nil {
		return nil, err
	}
	simulated := &standInRun{spec: spec}
	var classes, stations []runtime.Record
	for k, class := range r.Classes {
		row := networkClassRecord(class.Name, class.Throughput, class.Blocking, class.MeanSojourn, class.MeanInSystem)
		classes = append(classes, append(row,
			sojournCCDFField(simulated.behind(k, r.SojournCCDF, sim.NetworkClass.SojournCCDF)),
			sojournQuantileField(simulated.behind(k, r.SojournQuantile, sim.NetworkClass.SojournQuantile))))
	}
	for _, s := range r.Stations {
		stations = append(stations, networkStationRecord(s.Name, s.Utilization, s.MeanInSystem, s.MeanWait, s.Throughput, s.Blocking))
	}
	fields, err := networkRecord(classes, stations, r.Bottleneck, r.Routing)
	return append(fields, runtime.Field{Name: "method", Value: string(r.Method)}), err
}

// A standInRun simulates a solved network, once, when a figure is asked for that has no formula.
type standInRun struct {
	spec   network.Spec
	mu     sync.Mutex
	result sim.NetworkResult
}

// behind returns a method of a class that is solved where it can be, and else simulated.
func (s *standInRun) behind(
	class int,
	solved func(context.Context, int, float64) (float64, error),
	simulated func(sim.NetworkClass, context.Context, float64) (series.Estimate, error),
) func(*runtime.Call, float64) (float64, error) {
	return func(c *runtime.Call, x float64) (float64, error) {
		ctx := bind.Context(c)
		value, err := solved(ctx, class, x)
		if !errors.Is(err, network.ErrNoFormula) {
			return value, err
		}
		result, err := s.run(ctx)
		if err != nil {
			return 0, err
		}
		e, err := simulated(result.Classes[class], ctx, x)
		if err == nil {
			c.Warn(fmt.Sprintf("the law of this sojourn has no formula, so it was simulated: %v; sim.network takes a finer precision", e))
		}
		return e.Value, err
	}
}

func (s *standInRun) run(ctx context.Context) (sim.NetworkResult, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.result.Classes != nil {
		return s.result, nil
	}
	// The seed is fixed, so that a solved figure is the same in every run.
	result, err := sim.Network(ctx, s.spec, sim.Run{Seed: 1, Precision: 0.005, Budget: 1e8})
	if err == nil {
		s.result = result
	}
	return result, err
}

func sojournQuantileField[T any](quantile func(c *runtime.Call, p float64) (T, error)) runtime.Field {
	return runtime.Field{Name: "sojourn_quantile", Value: runtime.Func{
		Name:   "sojourn_quantile",
		Help:   "Returns the time within which the share `p` of the jobs finish.",
		Params: []runtime.Param{{Name: "p", Range: bind.OpenUnit, Help: "A share."}},
		Run:    func(c *runtime.Call) (any, error) { return quantile(c, c.Float("p")) },
	}}
}

// networkClassRecord takes numbers or estimates, as does networkStationRecord.
func networkClassRecord[T any](name string, throughput, blocking, sojourn, present T) runtime.Record {
	return runtime.Record{
		{Name: "name", Value: name}, {Name: "throughput", Value: throughput}, {Name: "blocking", Value: blocking},
		{Name: "mean_sojourn", Value: sojourn}, {Name: "mean_in_system", Value: present},
	}
}

func networkStationRecord[T any](name string, utilization, present, wait, throughput, blocking T) runtime.Record {
	return runtime.Record{
		{Name: "name", Value: name}, {Name: "utilization", Value: utilization}, {Name: "mean_in_system", Value: present},
		{Name: "mean_wait", Value: wait}, {Name: "throughput", Value: throughput}, {Name: "blocking", Value: blocking},
	}
}

func networkRecord(classes, stations []runtime.Record, bottleneck string, hops []network.Hop) (runtime.Record, error) {
	classRecords, err := newRecords(classes)
	if err != nil {
		return nil, err
	}
	stationRecords, err := newRecords(stations)
	if err != nil {
		return nil, err
	}
	steps := make([]runtime.Record, len(hops))
	for k, h := range hops {
		steps[k] = runtime.Record{{Name: "class", Value: h.Class}, {Name: "from", Value: h.From}, {Name: "to", Value: h.To}}
		steps[k] = append(steps[k], runtime.Field{Name: "chance", Value: h.Chance})
	}
	routing, err := tableFromRecords(steps)
	return runtime.Record{
		{Name: "classes", Value: classRecords}, {Name: "stations", Value: stationRecords},
		{Name: "routing", Value: routing}, {Name: "bottleneck", Value: bottleneck},
	}, err
}
