package replay

import (
	"context"
	"math"
)

// Flow is a path in continuous time. In step i, a packet of Sizes[i] arrives
// whole, and then fluid arrives at Rates[i] for Durations[i]. Either of Sizes and
// Rates may be nil, for none.
type Flow struct {
	Durations, Sizes, Rates []float64
	// Speeds, if not nil, multiply the link's rate in each step, as on a fading channel.
	Speeds []float64
	// Whole drops all of a packet that does not fit, and not just what exceeds the buffer.
	Whole bool
	// Span is the time that the path covers and Offered the work that it brings,
	// with the steps that Narrow left out.
	Span, Offered float64
}

// at returns the packet of step i, and how fast the backlog then grows.
func (f *Flow) at(i int, rate float64) (size, growth float64) {
	growth = -rate
	if f.Speeds != nil {
		growth *= f.Speeds[i]
	}
	if f.Sizes != nil {
		size = f.Sizes[i]
	}
	if f.Rates != nil {
		growth += f.Rates[i]
	}
	return size, growth
}

// positive is max(q, 0) without a branch, which half of all steps would mispredict.
func positive(q float64) float64 {
	bits := math.Float64bits(q)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}

// Overflow implements [Path].
func (f Flow) Overflow(ctx context.Context, rate, buffer float64) (float64, error) {
	var last, above float64
	err := blocks(ctx, len(f.Durations), func(from, to int) {
		q := last
		for i := from; i < to; i++ {
			size, growth := f.at(i, rate)
			q += size
			end := q + growth*f.Durations[i]
			switch {
			case q <= buffer && end <= buffer:
			case q > buffer && end > buffer:
				above += f.Durations[i]
			case q > buffer:
				above += (buffer - q) / growth
			default:
				above += (end - buffer) / growth
			}
			q = positive(end)
		}
		last = q
	})
	return share(above, f.Span), err
}

// Loss implements [Path].
func (f Flow) Loss(ctx context.Context, rate, buffer float64) (float64, error) {
	var last, lost float64
	err := blocks(ctx, len(f.Durations), func(from, to int) {
		q := last
		for i := from; i < to; i++ {
			size, growth := f.at(i, rate)
			switch {
			case q+size <= buffer:
				q += size
			case f.Whole:
				lost += size
			default:
				lost += q + size - buffer
				q = buffer
			}
			q = positive(q + growth*f.Durations[i])
			if q > buffer {
				lost += q - buffer
				q = buffer
			}
		}
		last = q
	})
	return share(lost, f.Offered), err
}

// Moments implements [Path].
func (f Flow) Moments(ctx context.Context, rate, unit float64) ([3]float64, error) {
	var q, first, second, third float64
	err := blocks(ctx, len(f.Durations), func(from, to int) {
		for i := from; i < to; i++ {
			size, growth := f.at(i, rate)
			q += size
			busy := f.Durations[i]
			end := q + growth*busy
			if end < 0 {
				busy, end = -q/growth, 0
			}
			// The backlog runs straight from a to b.
			a, b := q/unit, end/unit
			first += busy * (a + b) / 2
			second += busy * (a*a + a*b + b*b) / 3
			third += busy * (a + b) * (a*a + b*b) / 4
			q = end
		}
	})
	return [3]float64{first / f.Span, second / f.Span, third / f.Span}, err
}

// Narrow implements [Path].
func (f Flow) Narrow(ctx context.Context, rate, buffer float64) (Path, error) {
	var busy busyPeriods
	last := 0.0
	err := blocks(ctx, len(f.Durations), func(from, to int) {
		q := last
		for i := from; i < to; i++ {
			size, growth := f.at(i, rate)
			q += size
			end := q + growth*f.Durations[i]
			if q > buffer || end > buffer {
				busy.overflows = true
			}
			q = positive(end)
			if q == 0 {
				busy.end(i + 1)
			}
		}
		last = q
	})
	busy.end(len(f.Durations))
	if err == nil && busy.worthCopying(len(f.Durations)) {
		f.Durations = busy.of(f.Durations)
		f.Sizes = busy.of(f.Sizes)
		f.Rates = busy.of(f.Rates)
		f.Speeds = busy.of(f.Speeds)
	}
	return f, err
}
