package classes

import (
	"context"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/laplace"
	"github.com/tscript/tscript/solvers/internal/lattice"
)

// shared is one class of M/G/1 with processor sharing.
//
// The sojourn of a customer who needs x has the transform 1/f(x), where
// f = 1 + s/(1-ρ) ∫ Z (Ott 1984, in the form of Zwart and Boxma 2000), Z(0) = 1 and
//
//	Z'(x) = s Z(x) + Σ λ ∫ Z'(x-y) P(S > y) dy.
//
// That equation is solved on ever finer grids in x, at each s of the inversion.
type shared struct {
	all        flows
	own        dist.Dist
	rate, load float64
}

func newShared(classes flows, k int) shared {
	return shared{all: classes, own: classes[k].Service, rate: classes.rate(), load: classes.load()}
}

func (c shared) waits(ctx context.Context) (Waits, error) {
	_, joined, err := dist.LaplaceContext(ctx, c.own, c.rate)
	return Waits{
		Admitted:    1,
		Probability: c.load + (1-c.load)*joined,
		Mean:        c.own.Mean() * c.load / (1 - c.load),
		Wait:        func(ctx context.Context, t float64) (float64, float64, error) { return c.tail(ctx, t, false) },
		Sojourn:     func(ctx context.Context, t float64) (float64, float64, error) { return c.tail(ctx, t, true) },
	}, err
}

// alone returns the chance that a customer who needs x never shares the server.
func (c shared) alone(x float64) float64 { return (1 - c.load) * math.Exp(-c.rate*x) }

func (c shared) tail(ctx context.Context, t float64, sojourn bool) (float64, float64, error) {
	c.own = dist.WithContext(ctx, c.own)
	// By 3t the damping of the inversion has left only one exponential in f.
	reach := min(3*t, c.own.UpperQuantile(1e-16))
	// A sojourn beyond the grid exceeds t, and so does a lonely one beyond t.
	var known float64
	if sojourn {
		var err error
		known, err = dist.ExpectContext(ctx, c.own, func(x float64) float64 {
			switch {
			case x > reach:
				return 1
			case x > t:
				return c.alone(x)
			}
			return 0
		}, t, reach)
		if err != nil {
			return 0, 0, err
		}
	}
	var inversionDoubt float64
	p, gridDoubt, err := lattice.Limit(320, 2560, func(cells int) (float64, error) {
		g, err := c.newGrid(ctx, reach, cells)
		if err != nil {
			return 0, err
		}
		var p float64
		p, inversionDoubt, err = laplace.Invert(ctx, laplace.Problem{
			X: t, Known: known, Noise: 1e-12, Affords: func(n int) bool { return n <= 384 && reach < t },
			Transform: func(l laplace.Line) ([]complex128, error) { return g.transform(ctx, l, sojourn) },
		})
		return p, err
	})
	return p, inversionDoubt + gridDoubt*math.Abs(p), err
}

// sharedGrid is the equation on the points 0, h, 2h, ...
type sharedGrid struct {
	shared
	h float64
	// kernel holds h Σ λ P(S > y) at the points, the last first. weights holds the
	// law of the own service up to the last point, rounded to them.
	kernel, weights []float64
}

func (c shared) newGrid(ctx context.Context, reach float64, cells int) (sharedGrid, error) {
	g := sharedGrid{shared: c, h: reach / float64(cells), kernel: make([]float64, cells+1), weights: make([]float64, cells+1)}
	for _, f := range c.all {
		means, err := lattice.Of(dist.WithContext(ctx, f.Service)).CellMeans(ctx, g.h, cells)
		if err != nil {
			return g, err
		}
		for k, mean := range means {
			g.kernel[cells-k] += f.Rate * g.h * mean / 2
			g.kernel[cells-k-1] += f.Rate * g.h * mean / 2
		}
	}
	means, err := lattice.Of(c.own).CellMeans(ctx, g.h, cells)
	above := 1.0
	for k, mean := range append(means, c.own.CCDF(reach)) {
		g.weights[k] = above - mean
		above = mean
	}
	return g, err
}

// transform returns that of the tail, leaving out the known parts of a sojourn.
func (g sharedGrid) transform(ctx context.Context, l laplace.Line, sojourn bool) ([]complex128, error) {
	cells := len(g.weights) - 1
	values, last, decays := make([]complex128, l.N), make([]complex128, l.N), make([]complex128, l.N)
	for k := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s := l.At(k)
		waits := g.waitTransforms(s)
		for i, wait := range waits {
			x := float64(i) * g.h
			missing := 1 - wait
			if sojourn {
				alone := complex(g.alone(x), 0)
				missing = 1 - alone - (wait-alone)*cmplx.Exp(-s*complex(x, 0))
			}
			values[k] += complex(g.weights[i], 0) * missing / s
		}
		last[k], decays[k] = waits[cells], complex(g.rate, 0)
		if last[k] != 0 {
			decays[k] = cmplx.Log(waits[cells-1]/last[k]) / complex(g.h, 0)
		}
	}
	reach := float64(cells) * g.h
	beyond := complex(g.own.CCDF(reach), 0)
	if sojourn || real(beyond) < 1e-15 {
		return values, nil
	}
	// Beyond the grid the transform of the wait falls exponentially with x.
	for k, decay := range decays {
		decays[k] = complex(max(real(decay), g.load/reach), imag(decay))
	}
	psi, err := laplace.Of(g.own).Psi(ctx, reach, decays)
	for k := range psi {
		values[k] += (beyond - last[k]*(beyond-decays[k]*psi[k])) / l.At(k)
	}
	return values, err
}

// waitTransforms returns exp(sx)/f(x) at each point, by the trapezoid rule.
func (g sharedGrid) waitTransforms(s complex128) []complex128 {
	cells := len(g.weights) - 1
	// With this in place of sh/2, the rule gives exp(sx) exactly in an empty queue.
	half := cmplx.Tanh(s * complex(g.h/2, 0))
	growth := (1 + half) / (1 - half)
	waits := make([]complex128, cells+1)
	realSteps, imagSteps := make([]float64, cells), make([]float64, cells) // of Z
	var z, f, free complex128 = 1, 1, 1
	waits[0] = 1
	for i := 0; i < cells && math.Abs(real(f))+math.Abs(imag(f)) < 1e100; i++ {
		kernel := g.kernel[cells-i : cells]
		earlier := complex(floats.Dot(realSteps[:i], kernel), floats.Dot(imagSteps[:i], kernel))
		step := (2*half*z + earlier) / (1 - half - complex(g.kernel[cells], 0))
		realSteps[i], imagSteps[i] = real(step), imag(step)
		f += half * (2*z + step) / complex(1-g.load, 0)
		z += step
		free *= growth
		waits[i+1] = free / f
	}
	return waits
}
