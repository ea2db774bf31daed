package dimension

import (
	"context"
	"errors"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

// The models of packets are fitted to this many slots at least, and at most.
const (
	leastSlots = 256
	mostSlots  = 1 << 17
)

// Packets is [Link] for packets. The replay and the overflow of every row but the
// halves are exact. The models, the interval and the halves come from slots.
func Packets(ctx context.Context, e series.Events, l link.Link, overflow float64) (Result, error) {
	l.Capacity = 1
	if err := check.First(e.Validate(), l.Validate(), check.Open("overflow", overflow, 0, 1)); err != nil {
		return Result{}, err
	}
	duration := e.Times[len(e.Times)-1] - e.Times[0]
	if duration == 0 {
		return Result{}, errors.New("the events all have the same time")
	}
	data, err := link.Captured(ctx, e)
	if err != nil {
		return Result{}, err
	}
	g, quiet := goal{l, overflow}, job.Quiet(ctx)
	need, err := g.capacity(quiet, data)
	if err != nil {
		return Result{}, err
	}
	// A slot in which the link serves a quarter of the buffer shows what fills it.
	dt := duration / leastSlots
	if need > 0 {
		dt = max(min(l.Buffer/need/4, dt), duration/mostSlots)
	}
	slots, err := e.Bin(ctx, dt, e.Times[0])
	if err != nil {
		return Result{}, err
	}
	r, err := Link(ctx, slots, l, overflow)
	if err != nil {
		return Result{}, err
	}
	r.Rows[0].Capacity = need
	hidden := max(need-r.Recommended.Capacity, 0)
	r.Recommended.Capacity = max(need, r.Recommended.Capacity)
	r.Lo += hidden
	r.Hi += hidden
	return r, g.tryAll(quiet, data, &r)
}
