package markov

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
)

// frontPlan is the elimination of a sparse chain by the frontal method (Irons
// 1970). Only the states next to those already eliminated, the front, are held in
// a dense matrix, so the work grows with the square of the chain's width.
//
// States go from the farthest to the root. Each then still has a move of its own
// to a later one, and no pivot can underflow.
type frontPlan struct {
	chain *Chain
	order []int32
	// width is the most states in the front at once.
	width              int
	operations, floats float64
}

func (c *Chain) planFront(root int) frontPlan {
	p := frontPlan{chain: c, order: c.into.spread(root, nil)}
	slices.Reverse(p.order)
	step := make([]int32, c.Len())
	for k, i := range p.order {
		step[i] = int32(k)
	}
	// A state joins the front at the first step of itself or a neighbour.
	joins := slices.Clone(step)
	for j := range joins {
		sources, _ := c.into.of(j)
		for _, i := range sources {
			joins[i] = min(joins[i], step[j])
			joins[j] = min(joins[j], step[i])
		}
	}
	joining := make([]int32, c.Len())
	for _, k := range joins {
		joining[k]++
	}
	size := 0
	for _, count := range joining {
		size += int(count)
		p.width = max(p.width, size)
		p.operations += float64(size) * float64(size)
		p.floats += 1.5 * float64(size)
		size--
	}
	p.floats += float64(p.width)*float64(p.width) + c.floats()
	return p
}

// front holds the rates among the states that are in it.
type front struct {
	rates  []float64
	stride int
	states []int32
	// slots holds each state's row and column plus 1, or else 0 or gone.
	slots []int32
}

const gone = -1

func (f *front) row(slot int) []float64 { return f.rates[slot*f.stride:][:len(f.states)] }

// slot returns a state's place, and brings it in if need be.
func (f *front) slot(state int32) int {
	if f.slots[state] == 0 {
		f.states = append(f.states, state)
		f.slots[state] = int32(len(f.states))
	}
	return int(f.slots[state]) - 1
}

// remove hands a state's place to the last one, which keeps the front compact.
func (f *front) remove(state int32) {
	slot, last := f.slot(state), len(f.states)-1
	copy(f.row(slot), f.row(last))
	clear(f.row(last))
	for i := range last {
		row := f.row(i)
		row[slot] = row[last]
		row[last] = 0
	}
	f.states[slot] = f.states[last]
	f.slots[f.states[slot]] = int32(slot + 1)
	f.slots[state] = gone
	f.states = f.states[:last]
}

// assemble enters the moves between a state and those not yet eliminated.
func (f *front) assemble(state int32, into, out links) {
	slot := f.slot(state)
	sources, rates := into.of(int(state))
	for k, i := range sources {
		if f.slots[i] != gone {
			f.rates[f.slot(i)*f.stride+slot] += rates[k]
		}
	}
	targets, rates := out.of(int(state))
	for k, j := range targets {
		if f.slots[j] != gone {
			f.rates[slot*f.stride+f.slot(j)] += rates[k]
		}
	}
}

// solve returns the stationary law.
func (p frontPlan) solve(ctx context.Context) ([]float64, error) {
	n, out := len(p.order), p.chain.into.reversed()
	f := front{rates: make([]float64, p.width*p.width), stride: p.width, slots: make([]int32, n)}
	// feeds lists, for each step, the later states that move to its state.
	feeds := links{start: make([]int32, 1, n)}
	pivots := make([]float64, n)
	for step, state := range p.order[:n-1] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if step%1024 == 1023 {
			job.Progress(ctx, "eliminating states", float64(step)/float64(n))
		}
		f.assemble(state, p.chain.into, out)
		slot := f.slot(state)
		onward := f.row(slot)
		onward[slot] = 0
		pivots[step] = bySum(&censored{onward: onward})
		dense.Divide(onward, pivots[step])
		for i, source := range f.states {
			if row := f.row(i); row[slot] != 0 {
				feeds.other = append(feeds.other, source)
				feeds.rate = append(feeds.rate, row[slot])
				floats.AddScaled(row, row[slot], onward)
			}
		}
		feeds.start = append(feeds.start, int32(len(feeds.other)))
		f.remove(state)
	}
	weights := make([]wide, n)
	weights[p.order[n-1]] = wide{value: 1}
	for step, state := range slices.Backward(p.order[:n-1]) {
		var inflow wide
		sources, rates := feeds.of(step)
		for k, i := range sources {
			inflow = inflow.plus(weights[i].times(rates[k]))
		}
		weights[state] = inflow.times(1 / pivots[step])
	}
	return normalized(weights), nil
}
