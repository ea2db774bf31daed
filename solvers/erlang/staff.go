package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Goal is what [Staff] must achieve.
type Goal struct {
	// ServiceLevel is the share of callers to answer within AnswerWithin.
	ServiceLevel, AnswerWithin float64
	// MaxOccupancy caps the busy share of the servers' time; 1 is no cap.
	MaxOccupancy float64
	// Shrinkage is the share of scheduled staff who are not at work.
	Shrinkage float64
}

// Staffing is the least staff that meets a [Goal], and its steady state.
type Staffing struct {
	Servers float64 // whole, and at work
	// Scheduled is Servers/(1 - Shrinkage), rounded up.
	Scheduled float64
	// Fractional is the real number of servers that just meets the goal.
	Fractional float64
	// Level is the service level reached with Servers.
	Level float64
	Waiting
}

// Staff returns the fewest servers with which the center meets the goal.
func Staff(c Center, goal Goal) (Staffing, error) {
	err := check.First(c.validate(),
		check.Open("service_level", goal.ServiceLevel, 0, 1),
		check.NonNegative("answer_within", goal.AnswerWithin),
		check.OpenClosed("max_occupancy", goal.MaxOccupancy, 0, 1),
		check.ClosedOpen("shrinkage", goal.Shrinkage, 0, 1))
	if err != nil {
		return Staffing{}, err
	}
	if c.load() == 0 {
		return Staffing{Level: 1}, nil
	}
	need, err := c.need(goal)
	if err != nil {
		return Staffing{}, err
	}
	s := Staffing{Fractional: need, Servers: max(math.Ceil(need), 1)}
	if math.IsInf(c.Patience, 1) {
		s.Servers = max(s.Servers, math.Floor(c.load())+1)
	}
	s.Scheduled = math.Ceil(snap(s.Servers / (1 - goal.Shrinkage)))
	if err := check.Closed("the staff to schedule", s.Scheduled, 0, maxServers); err != nil {
		return Staffing{}, err
	}
	if s.Waiting, err = c.Solve(s.Servers); err != nil {
		return Staffing{}, err
	}
	s.Level, err = s.ServiceLevel(goal.AnswerWithin)
	return s, err
}

// need returns the real number of servers at which the tighter of the service
// level and the occupancy cap is just met.
func (c Center) need(goal Goal) (float64, error) {
	load := c.load()
	var floor float64 // the fewest servers with a steady state
	if math.IsInf(c.Patience, 1) {
		floor = load
	}
	var failure error
	margin := func(extra float64) float64 {
		if floor+extra == floor {
			return -1
		}
		w, err := c.Solve(floor + extra)
		if err != nil {
			failure = err
			return math.NaN()
		}
		missed, err := w.share("answer_within", goal.AnswerWithin, w.unanswered)
		if err != nil {
			failure = err
			return math.NaN()
		}
		if goal.MaxOccupancy < 1 {
			return min(1-goal.ServiceLevel-missed, goal.MaxOccupancy-w.Occupancy)
		}
		return 1 - goal.ServiceLevel - missed
	}
	enough := load - floor + math.Sqrt(load) + 1
	for margin(enough) < 0 {
		enough *= 2
	}
	extra, err := numeric.RootWithin(margin, 0, enough, 1e-16*load)
	return snap(floor + extra), check.First(failure, err)
}
