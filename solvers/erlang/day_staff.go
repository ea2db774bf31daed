package erlang

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/job"
)

// Planned is an interval of a staffed [Day].
type Planned struct {
	Interval
	Scheduled int
	// Steady is the interval in a day that is staffed as a row of steady states.
	Steady Interval
}

// Staff gives each interval the servers of its steady state, and then as many more as it takes to
// meet the goal with the queue that it inherits.
//
// An interval without calls is closed. The servers before it stay until their queue is empty.
func (d Day) Staff(ctx context.Context, goal Goal) ([]Planned, error) {
	if err := check.First(d.validate(goal.AnswerWithin), goal.validate()); err != nil {
		return nil, err
	}
	rows := make([]Planned, len(d.Intervals))
	empty := []float64{1}
	steady, mended := empty, empty
	for i, c := range d.Intervals {
		if c.ArrivalRate == 0 {
			rows[i].ServiceLevel, rows[i].Steady.ServiceLevel = 1, 1
			steady, mended = empty, empty
			continue
		}
		s, err := Staff(c, goal)
		isAlike := floats.EqualApprox(steady, mended, 1e-14)
		if err == nil {
			rows[i].Steady, steady, err = c.through(ctx, steady, int(s.Servers), d.Length, goal.AnswerWithin)
		}
		if err == nil && isAlike && goal.shortfall(rows[i].Steady) <= 0 {
			rows[i].Interval, mended = rows[i].Steady, steady
		} else if err == nil {
			rows[i].Interval, mended, err = c.mend(ctx, mended, int(s.Servers), d.Length, goal)
		}
		if err != nil {
			return nil, fmt.Errorf("interval %d: %w", i, err)
		}
		rows[i].Scheduled = int(goal.scheduled(float64(rows[i].Servers)))
		job.Progress(ctx, "staffing the day", float64(i+1)/float64(len(rows)))
	}
	return rows, nil
}

// mend returns the interval with the fewest servers, from least on, that meet the goal, and the law at its end.
func (c Center) mend(ctx context.Context, present []float64, least int, length float64, goal Goal) (Interval, []float64, error) {
	var best Interval
	var end []float64
	step := int(math.Sqrt(float64(least))/4) + 1
	_, err := search.Whole(ctx, least, math.MaxInt32, step, func(servers int) (float64, error) {
		row, law, err := c.through(ctx, present, servers, length, goal.AnswerWithin)
		if err != nil {
			return 0, err
		}
		short := goal.shortfall(row)
		if short <= 0 {
			best, end = row, law
		}
		return short, nil
	})
	return best, end, err
}

// shortfall is positive if the interval misses the goal. A steady one that just meets it must not miss by rounding.
func (g Goal) shortfall(row Interval) float64 {
	w := Waiting{MeanWait: row.MeanWait, Abandonment: row.Abandoned / row.Calls, Occupancy: row.Occupancy}
	return -g.margin(1-row.ServiceLevel, w) - 1e-9
}
