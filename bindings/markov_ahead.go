package bindings

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
)

const (
	// Between fewestAhead and mostAhead waiting states are worth sharing among the workers.
	fewestAhead, mostAhead = 64, 512
	// listedFloats is the memory of a listed move, or of one number of its state, in floats.
	listedFloats = 12
)

// lookahead calls a chain's function for the waiting states on all workers. Which calls are
// made so does not depend on the number of workers.
type lookahead struct {
	rule     *runtime.Function
	isolated *runtime.Isolated
	// lists holds what the function gave for the next states.
	lists []any
	calls uint64
	// inTurn tells that the function must be called in the script's own thread.
	inTurn bool
}

var errSpeaks = errors.New("the function prints or warns")

// next returns what the function gives for the first waiting state.
func (l *lookahead) next(ctx context.Context, shapes stateShapes, waiting []stateKey) (any, error) {
	if len(l.lists) == 0 && !l.inTurn && len(waiting) >= fewestAhead {
		// A function that fails, speaks or changes a variable does so again, in order, below.
		l.inTurn = l.fill(ctx, shapes, waiting[:min(len(waiting), mostAhead)]) != nil
	}
	if len(l.lists) == 0 {
		return l.rule.Call(shapes.value(waiting[0]))
	}
	listed := l.lists[0]
	l.lists = l.lists[1:]
	return listed, nil
}

func (l *lookahead) fill(ctx context.Context, shapes stateShapes, states []stateKey) error {
	if l.isolated == nil {
		l.isolated = l.rule.Isolate(1)
	}
	lists := make([]any, len(states))
	var held atomic.Int64
	err := job.Each(ctx, len(states), func(_, i int) error {
		outcome, err := l.isolated.Call(ctx, l.calls+uint64(i), shapes.value(states[i]))
		if err != nil {
			return err
		}
		if outcome.Output != "" || len(outcome.Warnings) > 0 {
			return errSpeaks
		}
		lists[i] = outcome.Value
		moves, _ := outcome.Value.([]any)
		size := int64(listedFloats * len(moves) * (1 + states[i].len()))
		total := held.Add(size)
		if total>>17 == (total-size)>>17 { // the meter is asked once a megabyte
			return nil
		}
		return job.Reserve(ctx, float64(total))
	})
	if err == nil {
		l.lists = lists
		l.calls += uint64(len(states))
	}
	return err
}
