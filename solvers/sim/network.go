package sim

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/sim/internal/stations"
)

// NetworkResult holds estimates of the fields of a [network.Result].
type NetworkResult struct {
	Classes    []NetworkClass
	Stations   []NetworkStation
	Bottleneck string
	Routing    []network.Hop
	Effort
}

// NetworkClass holds estimates of the fields of a [network.ClassResult].
type NetworkClass struct {
	Name                                            string
	Throughput, Blocking, MeanSojourn, MeanInSystem series.Estimate

	delays delays
}

// NetworkStation holds estimates of the fields of a [network.StationResult].
type NetworkStation struct {
	Name                                                      string
	Throughput, Blocking, Utilization, MeanInSystem, MeanWait series.Estimate
}

// The measures of each class of a network.
const (
	classThroughput = iota
	classBlocking
	classSojourn
	classPresent
	perClass
)

// The measures of each station, which follow those of the classes.
const (
	stationThroughput = iota
	stationBlocking
	stationUtilization
	stationPresent
	stationWait
	perStation
)

// Network simulates the steady state of a network of queues. Lengths are times. The main
// figures are each class's mean sojourn and throughput, and its blocking if it can have any.
//
// Measured events are replayed whole from an empty network, as in [Replay].
func Network(ctx context.Context, spec network.Spec, run Run) (NetworkResult, error) {
	if err := run.validate(); err != nil {
		return NetworkResult{}, err
	}
	plan, err := network.NewPlan(ctx, spec)
	if err != nil {
		return NetworkResult{}, err
	}
	m := &networkModel{Plan: plan, pace: 1}
	duration, err := m.align(ctx)
	if err != nil {
		return NetworkResult{}, err
	}
	if duration > 0 {
		run, err = m.replay(ctx, run, duration)
	} else {
		err = plan.Stable(ctx)
	}
	if err != nil {
		return NetworkResult{}, err
	}
	if err := m.compile(ctx); err != nil {
		return NetworkResult{}, err
	}
	s, err := engine.Simulate(ctx, m.system(m.networkMeasures(), counting(m.tallyNetwork)), run.plan())
	if s == nil {
		return NetworkResult{}, err
	}
	if err == nil && m.times == nil {
		m.warnOfDeadlock(ctx)
	}
	result := m.networkResult(s)
	result.Effort = effortOf(s, err)
	for r, c := range result.Classes {
		if err == nil && m.Classes[r].Closed() && c.Throughput.Value == 0 {
			return NetworkResult{}, fmt.Errorf("no job of class %q finished: it is starved, or the length is too short", c.Name)
		}
	}
	return result, err
}

// warnOfDeadlock warns if open classes can fill a loop of stations that hold jobs for each other.
func (m *networkModel) warnOfDeadlock(ctx context.Context) {
	if !m.Hold {
		return
	}
	waitsFor := simple.NewDirectedGraph()
	for _, c := range m.Classes {
		for i, row := range c.Routing {
			for j, chance := range row {
				if chance > 0 && i != j && m.Stations[j].Places > 0 && !c.Closed() {
					waitsFor.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(j)})
				}
			}
		}
	}
	if _, loops := topo.Sort(waitsFor); loops != nil {
		job.Warn(ctx, "stations with limited places hold jobs for each other in a loop, so the network can deadlock, "+
			"although no replication did; the figures hold only until then")
	}
}

// counting is the meter that needs only the counts.
func counting(tally func(stations.Counts, []engine.Tally)) meter {
	return func() (observer, func(stations.Counts, []engine.Tally)) { return nil, tally }
}

// edgeShare returns the share of the length that the longest round trip of a closed class
// takes. The ends of a run cut off up to one round of each job.
func (m *networkModel) edgeShare(s *engine.Stage) (share float64) {
	for r, c := range m.Classes {
		rounds := s.Estimate(r*perClass+classThroughput).Value * s.Length
		if c.Closed() && m.times == nil && rounds > 0 {
			share = max(share, float64(c.Jobs)/rounds)
		}
	}
	return share
}

func (m *networkModel) networkResult(s *engine.Stage) NetworkResult {
	result := NetworkResult{Routing: m.Hops()}
	edge := m.edgeShare(s)
	estimate := func(j int) series.Estimate {
		e := s.Estimate(j)
		// Replications that all agree say nothing of the error that they share.
		if edge > 0 && e.StdErr <= 1e-7*e.Value {
			e.Lo = min(e.Lo, e.Value*max(1-edge, 0))
			e.Hi = max(e.Hi, min(e.Value*(1+edge), s.Measures[j].Most))
			e.StdErr = e.Value * edge / 2
		}
		return e
	}
	for r, c := range m.Classes {
		at := func(j int) series.Estimate { return estimate(r*perClass + j) }
		result.Classes = append(result.Classes, NetworkClass{
			Name: c.Name, Throughput: at(classThroughput), Blocking: at(classBlocking),
			MeanSojourn: at(classSojourn), MeanInSystem: at(classPresent), delays: delays{model: m, stage: s, class: r},
		})
		if !c.Closed() {
			// What finishes is what is not lost, also where no loss has been seen.
			rate, lost := m.Rates[r], at(classBlocking)
			result.Classes[r].Throughput = series.Estimate{
				Value: rate * (1 - lost.Value), Lo: rate * (1 - lost.Hi), Hi: rate * (1 - lost.Lo), StdErr: rate * lost.StdErr,
			}
		}
	}
	highest := 0.0
	for i, station := range m.Stations {
		at := func(j int) series.Estimate { return estimate(len(m.Classes)*perClass + i*perStation + j) }
		result.Stations = append(result.Stations, NetworkStation{
			Name: station.Name, Throughput: at(stationThroughput), Blocking: at(stationBlocking),
			Utilization: at(stationUtilization), MeanInSystem: at(stationPresent), MeanWait: at(stationWait),
		})
		if at(stationUtilization).Value > highest {
			result.Bottleneck, highest = station.Name, at(stationUtilization).Value
		}
	}
	return result
}

// drops reports whether station i can turn away a job of class r.
func (m *networkModel) drops(r, i int) bool {
	c := m.Classes[r]
	if m.Stations[i].Places == 0 || c.Service[i] == nil {
		return false
	}
	return !m.Hold || !c.Closed() && c.Enter[i] > 0
}

// mayHold reports whether a job can be held at station i.
func (m *networkModel) mayHold(i int) bool {
	for _, c := range m.Classes {
		for j, s := range m.Stations {
			reenters := c.Closed() && c.Think == nil && c.Enter[j] > 0
			if m.Hold && s.Places > 0 && c.Service[i] != nil && (c.Routing[i][j] > 0 || reenters) {
				return true
			}
		}
	}
	return false
}

func (m *networkModel) networkMeasures() []engine.Measure {
	var list []engine.Measure
	for r, c := range m.Classes {
		of := fmt.Sprintf(" of %q", c.Name)
		work, lossy := 0.0, false
		for i, law := range c.Service {
			if law != nil {
				work += m.Visits[r][i] * law.Mean()
				lossy = lossy || m.drops(r, i)
			}
		}
		row := []engine.Measure{
			classThroughput: engine.Amount("throughput"+of, m.rate(r)),
			classBlocking:   engine.Probability("blocking" + of),
			classSojourn:    engine.Amount("mean_sojourn"+of, work),
			classPresent:    engine.Amount("mean_in_system"+of, 1),
		}
		row[classThroughput].Main = lossy || c.Closed()
		row[classBlocking].Main, row[classBlocking].Impossible = true, !lossy
		row[classSojourn].Main, row[classSojourn].Gauge = true, true
		list = append(list, row...)
	}
	for i := range m.Stations {
		list = append(list, m.stationMeasures(i)...)
	}
	return list
}

func (m *networkModel) stationMeasures(i int) []engine.Measure {
	rate, service, lossy := 0.0, 0.0, false
	for r, c := range m.Classes {
		if c.Service[i] != nil {
			rate += m.rate(r) * m.Visits[r][i]
			service = max(service, c.Service[i].Mean())
			lossy = lossy || m.drops(r, i)
		}
	}
	at := fmt.Sprintf(" at %q", m.Stations[i].Name)
	row := []engine.Measure{
		stationThroughput:  engine.Amount("throughput"+at, rate),
		stationBlocking:    engine.Probability("blocking" + at),
		stationUtilization: engine.Probability("utilization" + at),
		stationPresent:     engine.Amount("mean_in_system"+at, 1),
		stationWait:        engine.Amount("mean_wait"+at, service),
	}
	row[stationBlocking].Impossible = !lossy
	row[stationUtilization].Impossible = m.Stations[i].Servers == network.Unlimited
	row[stationWait].Impossible = !m.contended(i) && !m.mayHold(i)
	row[stationWait].Gauge = true
	for j := range row {
		row[j].Impossible = row[j].Impossible || m.Most[i] == 0
	}
	return row
}

func (m *networkModel) tallyNetwork(counts stations.Counts, tallies []engine.Tally) {
	for r, c := range counts.Classes {
		offered, sojourn := c.Finished+c.Lost, c.Wait+c.Work
		// The known rate of an open class serves in place of the clock, which adds only noise.
		time := counts.Time
		if !m.Classes[r].Closed() {
			time = offered / m.Rates[r]
		}
		row := tallies[r*perClass:]
		row[classThroughput] = engine.Tally{Sum: c.Finished, Weight: time}
		row[classBlocking] = engine.Tally{Sum: c.Lost, Weight: offered}
		row[classSojourn] = engine.Tally{Sum: sojourn, Weight: c.Finished, Old: c.OldWait}
		row[classPresent] = engine.Tally{Sum: sojourn + c.Wasted, Weight: time, Old: c.OldWait}
	}
	for i, s := range counts.Stations {
		row := tallies[len(m.Classes)*perClass+i*perStation:]
		row[stationThroughput] = engine.Tally{Sum: s.Visits, Weight: counts.Time}
		row[stationBlocking] = engine.Tally{Sum: s.Lost, Weight: s.Lost + s.Admitted}
		row[stationUtilization] = engine.Tally{Sum: s.Working / float64(m.Stations[i].Servers), Weight: counts.Time}
		row[stationPresent] = engine.Tally{Sum: s.Present, Weight: counts.Time, Old: s.OldWait}
		row[stationWait] = engine.Tally{Sum: s.Wait, Weight: s.Visits, Old: s.OldWait}
	}
}

// SojournCCDF estimates the chance that a job which finishes takes longer than t. It runs
// the same replications again, and so takes as long as they did.
func (c NetworkClass) SojournCCDF(ctx context.Context, t float64) (series.Estimate, error) {
	return c.delays.tail(ctx, sojournTime, t)
}

// SojournQuantile estimates the time within which the share p of the jobs finish. It runs
// the same replications twice more.
func (c NetworkClass) SojournQuantile(ctx context.Context, p float64) (series.Estimate, error) {
	return c.delays.quantile(ctx, p)
}
