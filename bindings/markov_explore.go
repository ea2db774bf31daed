package bindings

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// explorer finds a chain's states by calling a script's function.
type explorer struct {
	rule   *runtime.Function
	shapes stateShapes
	start  stateKey
	known  fractions
	// most bounds the states. If the script chose it, no guess is made about an end.
	most   int
	chosen bool
}

// moves calls add for each move that the function lists.
func (e *explorer) moves(from stateKey, add func(stateKey, float64)) error {
	listed, err := e.rule.Call(e.shapes.value(from))
	if err != nil {
		return err
	}
	return e.read(from, listed, add)
}

// read calls add for each move in what the function gave for a state.
func (e *explorer) read(from stateKey, listed any, add func(stateKey, float64)) error {
	fault := func(format string, args ...any) error {
		return fmt.Errorf("moves(%s): %w", e.shapes.text(from), fmt.Errorf(format, args...))
	}
	pairs, ok := listed.([]any)
	if !ok {
		return fault("it must return a list of [state, rate] pairs, which is empty for a state without moves")
	}
	for i, item := range pairs {
		pair, _ := item.([]any)
		if len(pair) != 2 {
			return fault("item %d must be a pair [state, rate]", i)
		}
		rate, ok := asNumber(pair[1])
		if !ok || !(rate >= 0 && rate <= 1e300) {
			return fault("the rate of item %d is %v; it must be a number from 0 to 1e300", i, pair[1])
		}
		if rate == 0 {
			continue
		}
		to, err := e.shapes.key(pair[0])
		if err != nil {
			return fault("item %d: %w", i, err)
		}
		add(e.known.settle(to, from), rate)
	}
	return nil
}

// scoutAfter is the number of states at which the explorer looks for an end.
const scoutAfter = 20_000

func (e *explorer) explore(ctx context.Context) (*markov.Chain, []stateKey, error) {
	count := 0
	ahead := lookahead{rule: e.rule}
	e.start = e.known.settle(e.start, e.start)
	return markov.ExploreAhead(ctx, []stateKey{e.start}, func(waiting []stateKey, add func(stateKey, float64)) error {
		from := waiting[0]
		count++
		if count > e.most {
			return fmt.Errorf("the chain has more than %d states, such as %s; bound it with rates of 0, or raise max_states",
				e.most, e.shapes.text(from))
		}
		if count%4096 == 0 {
			job.Progress(ctx, "listing states", float64(count)/float64(e.most))
		}
		if count == scoutAfter && !e.chosen {
			if far := e.scout(from); far != "" {
				return fmt.Errorf("the chain seems to have no end: it still moves outwards at the state %s; "+
					"bound it with rates of 0, or if it does end, give max_states", e.shapes.text(far))
			}
		}
		if count <= scoutAfter {
			return e.moves(from, add)
		}
		listed, err := ahead.next(ctx, e.shapes, waiting)
		if err != nil {
			return err
		}
		return e.read(from, listed, add)
	})
}

// scout returns a remote state from which the chain still moves away from its start,
// or "". Listing millions of states to learn that would take many seconds. It walks
// straight outwards instead, and if that meets no bound, leaps far along the same line.
func (e *explorer) scout(from stateKey) stateKey {
	var halfway stateKey
	for step := range scoutAfter {
		if step == scoutAfter/2 {
			halfway = from
		}
		if from = e.outwards(from); from == "" {
			return ""
		}
	}
	far := []byte{from[0]}
	for i := range from.len() {
		far = appendSorting(far, from.at(i)+1e5*(from.at(i)-halfway.at(i)))
	}
	if e.outwards(stateKey(far)) == "" {
		return ""
	}
	return stateKey(far)
}

// outwards returns the next state that is farthest from the start, or "" if none is
// farther than from.
func (e *explorer) outwards(from stateKey) stateKey {
	distance := func(k stateKey) (sum float64) {
		if k[0] != e.start[0] || len(k) != len(e.start) {
			return math.NaN()
		}
		for i := range k.len() {
			sum += math.Abs(k.at(i) - e.start.at(i))
		}
		return sum
	}
	var next stateKey
	farthest := distance(from)
	err := e.moves(from, func(to stateKey, _ float64) {
		if distance(to) > farthest {
			next, farthest = to, distance(to)
		}
	})
	if err != nil {
		return "" // a fault at a state that can be reached will be met again
	}
	return next
}
