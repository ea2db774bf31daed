package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/network/internal/states"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/traffic"
)

const (
	// A chain may have mostStates where nothing else serves, and else quickStates.
	mostStates, quickStates = 400_000, 30_000
	// negligibleLoss is the share of a station's arrivals that cutting off its queue may lose.
	negligibleLoss = 1e-10
)

// chain solves the network by its Markov chain, if that has at most so many states.
func (p Plan) chain(ctx context.Context, most int) (Result, error) {
	solution, err := p.solveChain(ctx, most)
	if err != nil {
		return Result{}, err
	}
	result := Result{Method: Chain, sojourns: &sojourns{plan: p, solution: solution}}
	for r, c := range p.Classes {
		finished, lost := solution.Finished[r], floats.Sum(solution.Lost[r])
		if finished == 0 {
			return Result{}, fmt.Errorf("class %q is starved: in the long run none of its jobs finishes", c.Name)
		}
		present := floats.Sum(solution.Present[r]) + solution.Entering[r]
		class := ClassResult{Name: c.Name, Throughput: finished, Blocking: lost / (lost + finished), MeanInSystem: present}
		class.MeanSojourn = present / finished
		if solution.Wasted[r] {
			class.MeanSojourn, err = p.sojournOfFinishers(ctx, solution, r)
			if err != nil {
				return Result{}, err
			}
		}
		result.Classes = append(result.Classes, class)
	}
	for i := range p.Stations {
		var visits, lost float64
		for r := range p.Classes {
			visits += solution.Visits[r][i]
			lost += solution.Lost[r][i]
		}
		station := p.stationResult(i, visits, solution.Working[i], solution.Waiting[i])
		if lost > 0 {
			station.Blocking = lost / (lost + visits)
		}
		result.Stations = append(result.Stations, station)
	}
	return result, nil
}

// solveChain cuts off the unlimited queues, further and further out until that loses next to nothing.
func (p Plan) solveChain(ctx context.Context, most int) (*states.Solution, error) {
	model, err := p.chainModel()
	if err != nil {
		return nil, err
	}
	for {
		if p.leastStates(model) > float64(most) {
			return nil, p.chainError(states.ErrTooMany, most)
		}
		solution, err := states.Solve(ctx, model, most)
		if err != nil {
			return nil, p.chainError(err, most)
		}
		settled := true
		for i, ignored := range solution.Ignored {
			visits := 0.0
			for r := range p.Classes {
				visits += solution.Visits[r][i]
			}
			if ignored <= negligibleLoss*visits {
				continue
			}
			settled = false
			cutoff := model.Stations[i].Cutoff
			// A queue that stays near so distant an end would go on for ever without one.
			if cutoff >= 2000 && solution.Waiting[i] > 0.9*float64(cutoff) {
				return nil, fmt.Errorf("station %q is unstable: %.6g jobs come to it in a unit of time, and only %.6g can leave",
					p.Stations[i].Name, visits+ignored, visits)
			}
			model.Stations[i].Cutoff *= 2
		}
		if settled {
			return solution, nil
		}
	}
}

func (p Plan) chainError(err error, most int) error {
	var deadlock states.DeadlockError
	switch {
	case errors.Is(err, states.ErrTooMany):
		return fmt.Errorf("the network is %w: its chain has more than %d states; %w", errTooLarge, most, ErrNoFormula)
	case errors.As(err, new(markov.SplitError)):
		return fmt.Errorf("the network has more than one steady state, depending on how it starts; %w", ErrNoFormula)
	case errors.As(err, &deadlock):
		var names []string
		for _, i := range deadlock.Stations {
			names = append(names, strconv.Quote(p.Stations[i].Name))
		}
		return fmt.Errorf("the network deadlocks: sooner or later stations %s are full, and hold jobs for each other; drop jobs instead",
			strings.Join(names, " and "))
	}
	return err
}

func (p Plan) chainModel() (states.Model, error) {
	model := states.Model{Hold: p.Hold}
	const mostNamed = 10_000 // a state numbers stations and classes in 16 bits
	if len(p.Stations) > mostNamed || len(p.Classes) > mostNamed {
		return model, p.chainError(states.ErrTooMany, mostStates)
	}
	for i, s := range p.Stations {
		station := states.Station{Servers: s.Servers, Places: s.Places, Discipline: s.Discipline}
		if p.Most[i] == Unlimited {
			station.Cutoff = p.firstCutoff(i)
		}
		if !p.contended(i) {
			station.Discipline = queue.Sharing // which keeps no order, and so has the fewest states
		}
		model.Stations = append(model.Stations, station)
	}
	for _, c := range p.Classes {
		class, err := p.chainClass(c)
		if err != nil {
			return model, fmt.Errorf("the network has no chain, since %w; %w", err, ErrNoFormula)
		}
		model.Classes = append(model.Classes, class)
	}
	return model, nil
}

func (p Plan) chainClass(c Class) (states.Class, error) {
	class := states.Class{Jobs: c.Jobs, Enter: c.Enter, Routing: c.Routing, Laws: make([]*states.Law, len(p.Stations)+1)}
	var ok bool
	for i, law := range c.Service {
		class.Leave = append(class.Leave, leaving(c.Routing[i]))
		if law == nil {
			continue
		}
		class.Laws[i], ok = states.NewLaw(law)
		if !ok {
			return class, fmt.Errorf("the service of class %q at %q is not of phase type", c.Name, p.Stations[i].Name)
		}
	}
	if c.Think != nil {
		class.Laws[len(p.Stations)], ok = states.NewLaw(c.Think)
		if !ok {
			return class, fmt.Errorf("the thinking of class %q is not of phase type", c.Name)
		}
	}
	if c.Closed() {
		return class, nil
	}
	arrivals, ok := c.markovian()
	if !ok {
		return class, fmt.Errorf("the arrivals of class %q are not Markovian", c.Name)
	}
	class.D0, class.D1 = arrivals.D0(), arrivals.D1()
	return class, nil
}

// markovian returns the arrivals of an open class as a Markovian process, if they are one.
func (c Class) markovian() (traffic.MAP, bool) {
	if c.Gaps != nil {
		source, err := traffic.NewRenewal(c.Gaps)
		if err != nil {
			return traffic.MAP{}, false
		}
		return traffic.AsMAP(source)
	}
	base, marks := traffic.Unmarked(c.Source)
	if marks.Batch != nil {
		return traffic.MAP{}, false
	}
	return traffic.AsMAP(base)
}

// firstCutoff is where the tail of an M/M/c queue with the station's open load becomes negligible.
func (p Plan) firstCutoff(i int) int {
	load, servers := p.Loads[i], float64(p.Stations[i].Servers)
	cutoff := load + 7*math.Sqrt(load) + 8
	if cutoff > servers {
		// Losses upstream may make the load far less than it seems.
		utilization := load / servers
		if p.limited() {
			utilization = min(utilization, 0.5)
		}
		cutoff = servers + math.Log(negligibleLoss)/math.Log(utilization)
	}
	return int(min(cutoff+1, 1e9))
}

// leastStates returns a number of states that the chain is sure to reach.
func (p Plan) leastStates(model states.Model) float64 {
	count := 1.0
	for i, s := range model.Stations {
		if p.Loads[i] > 0 {
			count *= float64(1 + max(s.Places, s.Cutoff))
		}
	}
	for _, c := range model.Classes {
		// The ways to spread the jobs over the stations that have room for all.
		roomy := 0.0
		for i, law := range c.Laws {
			if law != nil && (i == len(model.Stations) || model.Stations[i].Places == 0 && p.Loads[i] == 0) {
				roomy++
			}
		}
		if c.Jobs > 0 && roomy > 0 {
			jobs := float64(c.Jobs)
			count *= math.Exp(numeric.LogGamma(jobs+roomy) - numeric.LogGamma(jobs+1) - numeric.LogGamma(roomy))
		}
	}
	return count
}

// sojournOfFinishers returns the mean sojourn of a class that loses jobs on their way,
// which Little's law does not give.
func (p Plan) sojournOfFinishers(ctx context.Context, solution *states.Solution, r int) (float64, error) {
	tagged, err := solution.Sojourn(ctx, r, mostStates)
	if err == nil {
		return tagged.Mean(ctx)
	}
	if !errors.Is(err, states.ErrTooMany) {
		return 0, err
	}
	c := p.Classes[r]
	job.Warn(ctx, "the chain that follows one job of class %q is too large, so its mean sojourn is an approximation, "+
		"in which a job's chance of being dropped does not depend on its waits; the other figures are exact", c.Name)
	admitted := func(j int) float64 { return solution.Visits[r][j] / (solution.Visits[r][j] + solution.Lost[r][j]) }
	routing := make([][]float64, len(p.Stations))
	leave := make([]float64, len(p.Stations))
	for i, row := range c.Routing {
		routing[i] = make([]float64, len(row))
		leave[i] = leaving(row)
		for j, chance := range row {
			if chance > 0 {
				routing[i][j] = chance * admitted(j)
			}
		}
	}
	walk, err := newWalk(ctx, routing)
	if err != nil {
		return 0, err
	}
	finishing := walk.Earned(leave)
	return floats.Dot(solution.Present[r], finishing) / solution.Finished[r], nil
}
