package qos

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// Bucket is a token bucket. Traffic conforms to it if no interval of length t brings
// more than Burst + Rate·t (Cruz 1991).
type Bucket struct{ Rate, Burst float64 }

// window is an interval of measured traffic.
type window struct{ work, time float64 }

// policed is measured traffic as a policer sees it. A slot's work is spread over it, and a packet arrives whole.
type policed struct {
	work []float64
	// times are those of packets, or nil for slots of dt.
	times []float64
	dt    float64
	mean  float64
}

func newPoliced(c Class) (policed, error) {
	if c.Source != nil {
		return policed{}, errors.New("a bucket that passes everything exists only for measured traffic; generate a path of the source first")
	}
	if err := c.Validate(); err != nil {
		return policed{}, err
	}
	p := policed{work: c.Series.Values, dt: c.Series.Dt}
	if !c.isSeries() {
		p = policed{work: sizesOf(c.Events), times: c.Events.Times}
	}
	from, to := c.period()
	if to > from {
		p.mean = floats.Sum(p.work) / (to - from)
	}
	return p, nil
}

// worst returns the window whose work most exceeds what a rate serves in it.
func (p policed) worst(ctx context.Context, rate float64) (window, error) {
	var worst window
	var work, excess float64
	start := 0
	for i, w := range p.work {
		if i%(lookEvery<<6) == 0 && ctx.Err() != nil {
			return worst, ctx.Err()
		}
		if work <= rate*p.before(start, i) {
			start, work = i, 0
		}
		work += w
		time := p.before(start, i) + p.dt
		if work-rate*time > excess {
			worst, excess = window{work, time}, work-rate*time
		}
	}
	return worst, nil
}

// before returns the time from the start of one slot or packet to that of a later one.
func (p policed) before(from, to int) float64 {
	if p.times == nil {
		return float64(to-from) * p.dt
	}
	return p.times[to] - p.times[from]
}

func (p policed) burst(ctx context.Context, rate float64) (float64, error) {
	w, err := p.worst(ctx, rate)
	return w.work - rate*w.time, err
}

// rate raises a trial to what its worst window needs, until none needs more (Dinkelbach 1967).
func (p policed) rate(ctx context.Context, burst float64) (float64, error) {
	for rate := 0.0; ; {
		w, err := p.worst(ctx, rate)
		if err != nil || w.work-rate*w.time <= burst {
			return rate, err
		}
		if w.time == 0 {
			return 0, fmt.Errorf("burst is %g, but %g arrives at one instant, so no rate passes everything", burst, w.work)
		}
		rate = max((w.work-burst)/w.time, rate*(1+0x1p-50))
	}
}

// review warns of a bucket that says more of the measurement than of the traffic.
func (p policed) review(ctx context.Context, b Bucket) {
	switch {
	case b.Rate < p.mean:
		job.Warn(ctx, "a rate of %.6g is below the mean rate, %.6g: the bucket passes everything only because the traffic ends", b.Rate, p.mean)
	case b.Burst < 0.01*b.Rate*p.dt:
		job.Warn(ctx, "the burst is under a hundredth of a slot's tokens, and holds only for traffic that is even within each slot of %.6g; "+
			"measure in finer slots, or use a capture", p.dt)
	}
}

// Burst returns the least burst with which a bucket of that rate passes all of a measured class.
func Burst(ctx context.Context, c Class, rate float64) (float64, error) {
	p, err := newPoliced(c)
	if err = check.First(err, moderate("rate", rate)); err != nil {
		return 0, err
	}
	burst, err := p.burst(ctx, rate)
	p.review(ctx, Bucket{rate, burst})
	return burst, err
}

// Rate returns the least rate with which a bucket of that burst passes all of a measured class.
func Rate(ctx context.Context, c Class, burst float64) (float64, error) {
	p, err := newPoliced(c)
	if err = check.First(err, check.NonNegative("burst", burst)); err != nil {
		return 0, err
	}
	rate, err := p.rate(ctx, burst)
	if err == nil {
		p.review(ctx, Bucket{rate, burst})
	}
	return rate, err
}

// Curve returns the least buckets that pass all of a measured class, from its mean rate up to
// where the burst is twice the work of one instant, or for slots up to the peak rate.
func Curve(ctx context.Context, c Class) ([]Bucket, error) {
	const points = 25
	p, err := newPoliced(c)
	if err != nil {
		return nil, err
	}
	if p.mean == 0 {
		return nil, errors.New("the traffic has no mean rate: it brings no work, or spans no time")
	}
	instant, err := p.burst(ctx, math.MaxFloat64/1e100)
	if err != nil {
		return nil, err
	}
	top, err := p.rate(ctx, 2*instant)
	var curve []Bucket
	for i := 0; i < points && err == nil; i++ {
		b := Bucket{Rate: p.mean * math.Pow(max(top/p.mean, 1.1), float64(i)/(points-1))}
		b.Burst, err = p.burst(ctx, b.Rate)
		curve = append(curve, b)
	}
	return curve, err
}
