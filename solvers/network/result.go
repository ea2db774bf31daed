package network

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Result is the steady state of a network.
type Result struct {
	Method   Method
	Classes  []ClassResult
	Stations []StationResult
	// Bottleneck names the station with the highest utilization. It is empty if all have unlimited servers.
	Bottleneck string
	Routing    []Hop

	sojourns *sojourns
}

// ClassResult is what the jobs of one class see.
type ClassResult struct {
	Name string
	// Throughput is the rate of jobs that finish, and Blocking the share that are lost on the way.
	Throughput, Blocking float64
	// MeanSojourn is the time from entering to leaving of those who finish. Neither it
	// nor MeanInSystem counts thinking.
	MeanSojourn, MeanInSystem float64
}

// StationResult is the state of one station, over all classes.
type StationResult struct {
	Name string
	// Throughput is the rate of visits, and Blocking the share of arriving jobs that are dropped here.
	Throughput, Blocking float64
	// Utilization is the share of time for which a server works, which is 0 if they are unlimited.
	Utilization, MeanInSystem float64
	// MeanWait is the time of a visit less its own service. It includes the time for which a job is held.
	MeanWait float64
}

// ErrNoFormula is in the errors for what only a simulation can answer.
var ErrNoFormula = errors.New("simulate the network")

// SojournCCDF returns the chance that a job of the class which finishes takes longer than t.
// It is exact, or else fails with [ErrNoFormula].
func (r Result) SojournCCDF(ctx context.Context, class int, t float64) (float64, error) {
	if err := check.First(r.checkClass(class), check.NonNegative("t", t)); err != nil {
		return 0, err
	}
	tail, err := r.sojourns.tail(ctx, class)
	if err != nil {
		return 0, err
	}
	p, err := tail(ctx, t)
	return min(max(p, 0), 1), err
}

// SojournQuantile returns the time within which the share p of the class's jobs finish.
// It fails where [Result.SojournCCDF] does.
func (r Result) SojournQuantile(ctx context.Context, class int, p float64) (float64, error) {
	if err := check.First(r.checkClass(class), check.Open("p", p, 0, 1)); err != nil {
		return 0, err
	}
	var failure error
	t, err := numeric.RootPositive(func(t float64) float64 {
		tail, err := r.SojournCCDF(ctx, class, t)
		if err != nil {
			failure = err
			return math.NaN()
		}
		return tail - (1 - p)
	}, r.Classes[class].MeanSojourn)
	return t, check.First(failure, err)
}

func (r Result) checkClass(class int) error {
	if class < 0 || class >= len(r.Classes) || r.sojourns == nil {
		return fmt.Errorf("there is no class %d in a result of %d classes", class, len(r.Classes))
	}
	return nil
}

// means are the solution of a network that loses no job.
type means struct {
	// throughput goes by class, and wait by class and station, for one visit.
	throughput []float64
	wait       [][]float64
}

// result finds the rest by Little's law.
func (p Plan) result(m means) Result {
	var result Result
	for r, c := range p.Classes {
		sojourn := 0.0
		for i, visits := range p.Visits[r] {
			sojourn += visits * (m.wait[r][i] + p.mean(r, i))
		}
		x := m.throughput[r]
		result.Classes = append(result.Classes, ClassResult{Name: c.Name, Throughput: x, MeanSojourn: sojourn, MeanInSystem: x * sojourn})
	}
	for i := range p.Stations {
		var rate, working, waiting float64
		for r, x := range m.throughput {
			rate += x * p.Visits[r][i]
			working += x * p.demand(r, i)
			waiting += x * p.Visits[r][i] * m.wait[r][i]
		}
		result.Stations = append(result.Stations, p.stationResult(i, rate, working, waiting))
	}
	return result
}

// stationResult takes the rate of visits, and the mean numbers of servers at work and of other jobs.
func (p Plan) stationResult(i int, rate, working, waiting float64) StationResult {
	s := StationResult{Name: p.Stations[i].Name, Throughput: rate, MeanInSystem: working + waiting}
	if rate > 0 {
		s.MeanWait = waiting / rate
	}
	if p.Stations[i].Servers != Unlimited {
		s.Utilization = min(working/float64(p.Stations[i].Servers), 1)
	}
	return s
}

func bottleneck(stations []StationResult) (name string) {
	highest := 0.0
	for _, s := range stations {
		if s.Utilization > highest {
			name, highest = s.Name, s.Utilization
		}
	}
	return name
}
