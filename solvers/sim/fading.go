package sim

import (
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// A channel works or fails for whole frames, each independently. It is drawn as
// alternating runs of frames, and not at all while there is nothing to send.
type channel struct {
	stream                        *rng.Stream
	capacity, availability, frame float64
	// decay[1] is -log of the chance that a working run lasts another frame, and
	// decay[0] the same for a fade.
	decay [2]float64
	// works is 1 or 0 for the present run, of which left remains.
	works int
	left  float64
	// backlog is that of the fullest lane.
	backlog float64
}

// newChannel returns nil for a steady link. The share phase of the first frame has passed.
func newChannel(spec LinkSpec, r *rng.Stream, phase float64) *channel {
	if !spec.fading() {
		return nil
	}
	p := spec.Working()
	c := &channel{stream: r, capacity: spec.Capacity, availability: p, frame: spec.Frame}
	c.decay = [2]float64{-math.Log1p(-p), -math.Log(p)}
	c.resume(phase * c.frame)
	return c
}

// resume begins a run in a frame of which nothing is known, and passed is over.
func (c *channel) resume(passed float64) {
	c.works = one(c.stream.Float64() >= c.availability)
	c.turn()
	c.left -= passed
}

// turn begins the next run, whose number of frames is geometric.
func (c *channel) turn() {
	c.works = 1 - c.works
	c.left = c.frame * (1 + math.Floor(c.stream.Exp()/c.decay[c.works]))
}

// skip lets a time pass at the cost of one run.
func (c *channel) skip(d float64) {
	c.left -= d
	if c.left <= 0 {
		passed := -c.left / c.frame
		c.resume((passed - math.Floor(passed)) * c.frame)
	}
}

// serve subtracts from the work in each slot what the channel could send in it.
// Frames that lie wholly within a long slot are drawn as one binomial count.
func (c *channel) serve(work []float64, dt float64) {
	const mostDrawnSingly = 32
	for i := range work {
		for left := dt; left > 0; {
			d := min(left, c.left)
			work[i] -= d * c.capacity * float64(c.works)
			left -= d
			c.left -= d
			if c.left > 0 {
				break
			}
			c.turn()
			frames := math.Floor(left/c.frame) - 1
			if frames > mostDrawnSingly {
				// The run's end has fixed the next frame, but none after it.
				count, err := dist.NewBinomial(frames, c.availability)
				working := frames * c.availability // too many to draw, or to vary
				if err == nil {
					working = count.Rand(c.stream)
				}
				work[i] -= (working + float64(c.works)) * c.frame * c.capacity
				left -= (frames + 1) * c.frame
				c.resume(0)
			}
		}
	}
}

// fade is advance on a fading channel. It cuts the stretches where the channel
// turns, and takes its capacity off their rates.
func (f *eventFeed) fade(lanes []*lane, left float64) (used measured, n int) {
	c := f.channel
	in, out := &f.drawn, &f.faded
	limit := 0.0
	for _, l := range lanes {
		limit = max(limit, l.limit)
	}
	rest := left
	for ; n < block && f.next < block && rest > 0; n++ {
		rate := in.rates[f.next]
		d, net := min(in.durations[f.next], rest), rate-c.capacity*float64(c.works)
		if c.backlog == 0 && rate <= 0 {
			net = -c.capacity
			c.skip(d)
		} else {
			d = min(d, c.left)
			c.left -= d
			if c.left <= 0 {
				c.turn()
			}
		}
		jump := 0.0
		in.durations[f.next] -= d
		if in.durations[f.next] <= 0 {
			jump = in.jumps[f.next]
			f.next++
			used.chances += float64(one(!f.mixed || jump != 0))
		}
		c.backlog = min(max(max(c.backlog+net*d, 0)+jump, 0), limit)
		out.durations[n] = d
		out.rates[n] = net
		out.jumps[n] = jump
		rest -= d
		used.work = used.work + rate*d + jump
	}
	jumps := out.jumps[:n]
	used.time = left - rest
	if !f.points {
		used.chances, jumps = used.time, nil
	}
	for _, l := range lanes {
		l.flow(out.durations[:n], out.rates[:n], jumps)
	}
	return used, n
}
