package dimension

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

// Sender is one part of a link's traffic.
type Sender struct {
	Name string
	// BurstShare is its share of the work that made the buffer overflow, and Share that of all the work.
	BurstShare, Share float64
}

// burst runs from an arrival at an empty buffer to the last one that overflows it before it is empty again.
type burst struct{ from, to float64 }

// Senders tells how much each part of the whole adds to the bursts that overflow
// the buffer of l, the largest first. It returns none if the buffer never overflows.
// The parts keep the clock of the whole, or else both have an Origin.
func Senders(ctx context.Context, whole series.Events, parts map[string]series.Events, l link.Link) ([]Sender, error) {
	if err := check.First(whole.Validate(), l.Validate()); err != nil {
		return nil, err
	}
	bursts := findBursts(whole, l)
	if len(bursts) == 0 {
		return nil, ctx.Err()
	}
	allBursts, all := workIn(whole, 0, bursts)
	var senders []Sender
	for name, part := range parts {
		if err := check.First(ctx.Err(), part.Validate()); err != nil {
			return nil, fmt.Errorf("the part %q: %w", name, err)
		}
		shift := 0.0
		if !part.Origin.IsZero() && !whole.Origin.IsZero() {
			shift = part.Origin.Sub(whole.Origin).Seconds()
		}
		inBursts, total := workIn(part, shift, bursts)
		senders = append(senders, Sender{Name: name, BurstShare: inBursts / allBursts, Share: total / all})
	}
	slices.SortFunc(senders, func(a, b Sender) int {
		return cmp.Or(cmp.Compare(b.BurstShare, a.BurstShare), cmp.Compare(a.Name, b.Name))
	})
	return senders, nil
}

// findBursts follows the backlog by the recursion of Lindley (1952).
func findBursts(e series.Events, l link.Link) []burst {
	var bursts []burst
	var backlog, start float64
	rate := l.Usable()
	previous := e.Times[0]
	for i, t := range e.Times {
		backlog -= rate * (t - previous)
		previous = t
		if backlog <= 0 {
			backlog = 0
			start = t
		}
		backlog += sizeAt(e, i)
		last := len(bursts) - 1
		switch {
		case backlog <= l.Buffer:
		case last >= 0 && bursts[last].from == start:
			bursts[last].to = t
		default:
			bursts = append(bursts, burst{start, t})
		}
	}
	return bursts
}

// workIn returns the work that arrives in the bursts, and in all, once shift is added to the times.
func workIn(e series.Events, shift float64, bursts []burst) (inBursts, total float64) {
	const rounding = 5e-10 // half a stamp's resolution
	for i, t := range e.Times {
		t += shift
		size := sizeAt(e, i)
		total += size
		next, _ := slices.BinarySearchFunc(bursts, t-rounding, func(b burst, t float64) int { return cmp.Compare(b.to, t) })
		if next < len(bursts) && bursts[next].from <= t+rounding {
			inBursts += size
		}
	}
	return inBursts, total
}

func sizeAt(e series.Events, i int) float64 {
	if e.Sizes == nil {
		return 1
	}
	return e.Sizes[i]
}
