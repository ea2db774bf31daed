package paths

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// A layer is the traffic of one kind, with its steps per unit of time.
type layer struct {
	source traffic.Source
	rate   float64
}

// layers sorts the parts into packets, fluids, and noise that has no events.
func (d drawing) layers(ctx context.Context, channel traffic.Source) (layers []layer, noise traffic.Source, err error) {
	isPoints := func(s traffic.Source) bool { _, ok := traffic.AsPointProcess(s); return ok }
	packets, err := d.stationary(isPoints)
	if err != nil {
		return nil, nil, err
	}
	fluids, err := d.stationary(func(s traffic.Source) bool { return HasEvents(s) && !isPoints(s) })
	if err != nil {
		return nil, nil, err
	}
	for _, s := range []traffic.Source{packets, fluids, channel} {
		if s == nil {
			continue
		}
		rate, err := traffic.EventRate(ctx, s, 0)
		if err != nil {
			return nil, nil, err
		}
		layers = append(layers, layer{s, rate})
	}
	noise, err = d.stationary(func(s traffic.Source) bool { return !HasEvents(s) })
	return layers, noise, err
}

func (d drawing) inEvents(ctx context.Context, channel traffic.Source) (Sample, error) {
	layers, noise, err := d.layers(ctx, channel)
	if err != nil {
		return Sample{}, err
	}
	rate := 0.0
	for _, l := range layers {
		rate += l.rate
	}
	dt := FineSlot
	if noise != nil {
		if rate > 0 {
			dt = 1 / (4 * rate)
		}
		rate += 1 / dt
	}
	if rate == 0 {
		return Sample{}, nil
	}
	count, err := d.stretches(ctx, d.steps/rate)
	if err != nil {
		return Sample{}, err
	}
	span := d.steps / rate / float64(count)
	slots := int(math.Ceil(span / dt))
	var sampler traffic.Sampler
	if noise != nil {
		if sampler, err = noise.Sampler(ctx, slots, dt); err != nil {
			return Sample{}, err
		}
	}
	sample, err := d.each(ctx, count, func(r *rng.Stream) (stretch, error) {
		var flows []replay.Flow
		if noise != nil {
			flow, err := spread(ctx, sampler, slots, dt, r.Split(uint64(len(layers))))
			if err != nil {
				return stretch{}, err
			}
			flows = append(flows, flow)
		}
		for i, l := range layers {
			flow, err := Events(ctx, l.source, span, l.rate*span, r.Split(uint64(i)))
			if err != nil {
				return stretch{}, err
			}
			flows = append(flows, flow)
		}
		return sumOf(flows, channel != nil), nil
	})
	if noise != nil {
		sample.Shortest = 256 * dt // steps miss the peaks within them
	}
	return sample, err
}

// spread draws n slots as a fluid.
func spread(ctx context.Context, sampler traffic.Sampler, n int, dt float64, r *rng.Stream) (replay.Flow, error) {
	flow := replay.Flow{Durations: make([]float64, n), Rates: make([]float64, n), Span: float64(n) * dt}
	err := Fill(ctx, sampler, flow.Rates, r)
	floats.Scale(1/dt, flow.Rates)
	floats.AddConst(dt, flow.Durations)
	return flow, err
}

// sumOf adds up flows, of which the last is the channel's if it fades.
func sumOf(flows []replay.Flow, fades bool) stretch {
	if fades {
		channel := &flows[len(flows)-1]
		channel.Speeds, channel.Rates = channel.Rates, nil
		for i, lack := range channel.Speeds {
			channel.Speeds[i] = 1 - lack
		}
	}
	sum := flows[0]
	for _, flow := range flows[1:] {
		sum = overlay(sum, flow)
	}
	work := floats.Sum(sum.Sizes)
	sum.Offered = work
	for i, rate := range sum.Rates {
		work += rate * sum.Durations[i]
		sum.Offered += max(rate, 0) * sum.Durations[i]
	}
	return stretch{sum, sum.Span, work, sum.Offered}
}
