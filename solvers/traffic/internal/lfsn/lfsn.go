// Package lfsn draws linear fractional stable noise, by sums over cells that a fast
// convolution adds up (Stoev and Taqqu 2004).
package lfsn

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Noise is linear fractional stable noise whose sum over a time t has the scale Scale·t^Hurst.
type Noise struct {
	Mean, Scale, Alpha, Hurst float64
	// Stable is the law of the motion's increments, of scale 1 and mean 0.
	Stable dist.Dist
}

// A Sampler sums the integral over cells, with time counted in slots. The
// path and its near past have mesh cells a slot, and are convolved with the
// kernel. Cutting off the far past would lose much of the memory, so it has
// cells that widen without end; their effect is smooth along the path, and is
// interpolated between a few slots.
type Sampler struct {
	Noise
	n, near int
	// taps[c][k] is the weight of cell c of a slot, k slots later.
	taps [mesh][]float64
	// far[i][c] is the weight of far cell c at the i-th of the evenly spaced nodes.
	far [][]float64
	// A slot's work is level + gain times its weighted sum.
	level, gain float64
}

const (
	mesh = 4
	// The effect of the far past is computed at no more slots than this.
	farNodes = 257
	// Each far cell is this much further away than the last.
	farGrowth = 1.1
	// Beyond this many path lengths, all the past moves every slot alike.
	horizon = 1e4
)

// Sampler prepares paths of n slots of length dt.
func (s Noise) Sampler(ctx context.Context, n int, dt float64) (*Sampler, error) {
	if err := job.Reserve(ctx, 1.25*mesh*float64(n)); err != nil {
		return nil, err
	}
	p := &Sampler{Noise: s, n: n, near: max(n/4, 16), level: s.Mean * dt}
	// mass is the sum of |weight|^α for the first slot.
	mass := p.weighFarPast()
	for c := range p.taps {
		p.taps[c] = make([]float64, p.near+n)
		err := kernel.Blocks(ctx, p.near+n, func(lo, hi int) {
			for k := lo; k < hi; k++ {
				p.taps[c][k] = p.tap(k, c)
			}
		})
		if err != nil {
			return nil, err
		}
		for _, w := range p.taps[c][:p.near+1] {
			mass += math.Pow(math.Abs(w), s.Alpha)
		}
	}
	p.gain = s.Scale * math.Pow(dt, s.Hurst) / math.Pow(mass, 1/s.Alpha)
	return p, nil
}

// order is the exponent d of the kernel.
func (s Noise) order() float64 { return s.Hurst - 1/s.Alpha }

// weight is x^d - (x-1)^d for x > 1, without cancellation.
func (s Noise) weight(x float64) float64 {
	return -math.Pow(x, s.order()) * math.Expm1(s.order()*math.Log1p(-1/x))
}

// tap takes x^d at the middle of a cell. In the cell that touches 0, where that
// may be singular, it takes the value that gives the cell its exact scale.
func (s Noise) tap(k, c int) float64 {
	const width = 1.0 / mesh
	power := func(x float64) float64 {
		if x < width {
			return math.Pow(width, s.order()) * math.Pow(s.Alpha*s.Hurst, -1/s.Alpha)
		}
		return math.Pow(x, s.order())
	}
	x, cellScale := float64(k)+(float64(c)+0.5)*width, math.Pow(width, 1/s.Alpha)
	switch k {
	case 0:
		return cellScale * power(x)
	case 1:
		return cellScale * (power(x) - power(x-1))
	}
	return cellScale * s.weight(x)
}

// weighFarPast fills far, and returns the sum of |weight|^α for the first slot.
func (p *Sampler) weighFarPast() (mass float64) {
	p.far = make([][]float64, max(min(p.n, farNodes), 2))
	for i := range p.far {
		slotEnd := 1 + float64(i)*float64(p.n-1)/float64(len(p.far)-1)
		age := float64(p.near)
		for ; age < horizon*float64(p.n); age *= farGrowth {
			width := age * (farGrowth - 1)
			p.far[i] = append(p.far[i], math.Pow(width, 1/p.Alpha)*p.weight(slotEnd+age+width/2))
		}
		// One last cell has the scale of all the rest, where the weight is d·x^(d-1).
		p.far[i] = append(p.far[i], p.order()*math.Pow(age, p.Hurst-1)*math.Pow(p.Alpha*(1-p.Hurst), -1/p.Alpha))
	}
	for _, w := range p.far[0] {
		mass += math.Pow(math.Abs(w), p.Alpha)
	}
	return mass
}

// Start draws a whole path at once.
func (p *Sampler) Start(ctx context.Context, r *rng.Stream) (stream.Path, error) {
	if err := job.Reserve(ctx, float64(p.n)); err != nil {
		return nil, err
	}
	sums := make([]float64, p.n)
	for _, taps := range p.taps {
		noise, err := dist.Sample(ctx, p.Stable, len(taps), r)
		if err != nil {
			return nil, err
		}
		filtered, err := fft.Convolve(ctx, noise, taps)
		if err != nil {
			return nil, err
		}
		floats.Add(sums, filtered[p.near:][:p.n])
	}
	noise, nodes := make([]float64, len(p.far[0])), make([]float64, len(p.far))
	p.Stable.Fill(r, noise)
	for i, weights := range p.far {
		nodes[i] = floats.Dot(weights, noise)
	}
	slot, pace := 0, float64(len(nodes)-1)/float64(max(p.n-1, 1))
	return stream.PathFunc(func(work []float64) {
		for i := range work {
			at := float64(slot) * pace
			node := min(int(at), len(nodes)-2)
			far := nodes[node] + (at-float64(node))*(nodes[node+1]-nodes[node])
			work[i] = p.level + p.gain*(sums[slot]+far)
			slot++
		}
	}), nil
}
