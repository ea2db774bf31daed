package erlang

import (
	"errors"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Goal is what [Staff] must achieve. It needs one target at least, and a target of 0 is none.
type Goal struct {
	// ServiceLevel is the share of callers to answer within AnswerWithin.
	ServiceLevel, AnswerWithin float64
	// MaxOccupancy caps the busy share of the servers' time; 1 is no cap.
	MaxOccupancy float64
	// Shrinkage is the share of scheduled staff who are not at work.
	Shrinkage float64
	// MeanWait and Abandonment are the most that those may be.
	MeanWait, Abandonment float64
}

func (g Goal) validate() error {
	level := check.Open("service_level", g.ServiceLevel, 0, 1)
	if g.ServiceLevel == 0 && (g.MeanWait != 0 || g.Abandonment != 0 || g.MaxOccupancy < 1) {
		level = nil
	}
	return check.First(level,
		check.NonNegative("answer_within", g.AnswerWithin),
		check.NonNegative("mean_wait", g.MeanWait),
		check.ClosedOpen("abandonment", g.Abandonment, 0, 1),
		check.OpenClosed("max_occupancy", g.MaxOccupancy, 0, 1),
		check.ClosedOpen("shrinkage", g.Shrinkage, 0, 1))
}

// margin is negative if some target is missed. missed is the share not answered in time.
func (g Goal) margin(missed float64, w Waiting) float64 {
	margin := 1.0
	if g.ServiceLevel > 0 {
		margin = 1 - g.ServiceLevel - missed
	}
	if g.MaxOccupancy < 1 {
		margin = min(margin, g.MaxOccupancy-w.Occupancy)
	}
	if g.MeanWait > 0 {
		margin = min(margin, 1-w.MeanWait/g.MeanWait)
	}
	if g.Abandonment > 0 {
		margin = min(margin, 1-w.Abandonment/g.Abandonment)
	}
	return margin
}

func (g Goal) scheduled(servers float64) float64 { return math.Ceil(snap(servers / (1 - g.Shrinkage))) }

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
	if err := check.First(c.validate(), goal.validate()); err != nil {
		return Staffing{}, err
	}
	if goal.Abandonment > 0 && math.IsInf(c.Patience, 1) {
		return Staffing{}, errors.New("a target of abandonment needs a patience, since without one nobody hangs up")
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
	s.Scheduled = goal.scheduled(s.Servers)
	if err := check.Closed("the staff to schedule", s.Scheduled, 0, maxServers); err != nil {
		return Staffing{}, err
	}
	if s.Waiting, err = c.Solve(s.Servers); err != nil {
		return Staffing{}, err
	}
	s.Level, err = s.ServiceLevel(goal.AnswerWithin)
	return s, err
}

// need returns the real number of servers at which the tightest target is just met.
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
		return goal.margin(missed, w)
	}
	enough := load - floor + math.Sqrt(load) + 1
	for margin(enough) < 0 {
		enough *= 2
	}
	extra, err := numeric.RootWithin(margin, 0, enough, 1e-16*load)
	return snap(floor + extra), check.First(failure, err)
}
