package sim

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// customers is one realisation of a queue's arrivals.
type customers interface {
	// next returns the gaps before up to a block of arrivals, which the caller may
	// overwrite, and how much of the length left they use.
	next(left float64) (gaps []float64, used float64)
}

// renewals have independent gaps.
type renewals struct {
	law    dist.Dist
	stream *rng.Stream
	gaps   [block]float64
}

func (c *renewals) next(left float64) ([]float64, float64) {
	gaps := c.gaps[:int(min(left, block))]
	c.law.Fill(c.stream, gaps)
	return gaps, float64(len(gaps))
}

// recorded customers are measured ones.
type recorded struct {
	times []float64
	last  float64
	gaps  [block]float64
}

func (c *recorded) next(left float64) ([]float64, float64) {
	gaps := c.gaps[:int(min(left, block))]
	for i := range gaps {
		gaps[i], c.last = c.times[i]-c.last, c.times[i]
	}
	c.times = c.times[len(gaps):]
	return gaps, float64(len(gaps))
}

// streamed customers come from any point process, for the time in which the
// length is expected. A fixed count would favour the slow phases of a source that
// starts at a random instant.
type streamed struct {
	arrivals    traffic.Arrivals
	rate        float64
	gaps, sizes [block]float64
	rest        []float64
	// passed is the part of the coming gap that has been used already.
	passed float64
}

func newStreamed(ctx context.Context, p traffic.PointProcess, r *rng.Stream) (customers, error) {
	arrivals, err := p.Arrivals(ctx, r)
	return &streamed{arrivals: arrivals, rate: p.Rate()}, err
}

func (c *streamed) next(left float64) ([]float64, float64) {
	if len(c.rest) == 0 {
		c.rest = c.gaps[:]
		c.arrivals.Next(c.rest, c.sizes[:])
	}
	gaps, used := c.rest, -c.passed
	for i, gap := range gaps {
		if used+gap*c.rate >= left {
			c.rest, c.passed = gaps[i:], left-used
			return gaps[:i], left
		}
		used += gap * c.rate
	}
	c.rest, c.passed = nil, 0
	return gaps, used
}
