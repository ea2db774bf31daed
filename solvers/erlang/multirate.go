package erlang

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// Multirate returns the blocking of each class of Poisson calls that share a
// group, where class i offers loads[i] erlangs of calls that each take
// widths[i] servers. The weights of j busy servers follow the recursion of
// Kaufman (1981) and Roberts (1981),
//
//	j q(j) = Σ loads[i] widths[i] q(j - widths[i]).
func Multirate(ctx context.Context, servers int, loads, widths []float64) ([]float64, error) {
	if err := checkClasses(servers, loads, widths); err != nil {
		return nil, err
	}
	span := 1
	for _, w := range widths {
		if w <= float64(servers) {
			span = max(span, int(w))
		}
	}
	if err := job.Reserve(ctx, float64(span)); err != nil {
		return nil, err
	}
	// Only the last span weights are needed, so q(j) is kept at j mod span.
	q := make([]float64, span)
	q[0] = 1
	total := 1.0
	for j, work := 1, 0; j <= servers; j++ {
		var sum float64
		for i, w := range widths {
			if w <= float64(j) {
				sum += loads[i] * w * q[(j-int(w))%span]
			}
		}
		weight := sum / float64(j)
		if weight < 0x1p-1022 {
			weight = 0 // a subnormal would never decay
		}
		q[j%span] = weight
		total += weight
		if total > 1e100 {
			floats.Scale(1/total, q)
			total = 1
			work += span
		}
		work += len(widths)
		if work > 1<<20 {
			work = 0
			job.Progress(ctx, "multirate recursion", float64(j)/float64(servers))
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
	}
	blocking := make([]float64, len(widths))
	for i, w := range widths {
		if w > float64(servers) {
			blocking[i] = 1
			continue
		}
		for j := servers - int(w) + 1; j <= servers; j++ {
			blocking[i] += q[j%span]
		}
		blocking[i] = min(blocking[i]/total, 1)
	}
	return blocking, nil
}

func checkClasses(servers int, loads, widths []float64) error {
	if len(loads) != len(widths) {
		return fmt.Errorf("loads has %d values and widths has %d; each class needs one of each", len(loads), len(widths))
	}
	return check.First(check.Closed("servers", float64(servers), 0, maxServers), check.NotEmpty("loads", len(loads)),
		check.Each("widths", widths, func(name string, w float64) error {
			return check.That(w >= 1 && w == math.Floor(w), name, w, "be a whole number of servers, at least 1")
		}),
		check.Each("loads", loads, func(name string, v float64) error { return check.Closed(name, v, 0, 1e100) }))
}
