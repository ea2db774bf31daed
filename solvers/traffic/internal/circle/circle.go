// Package circle holds the theory of a function of a random walk round a circle, as
// in the TES series of Jagerman and Melamed (1992), by Fourier series.
package circle

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic/internal/normal"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
)

// terms is where the Fourier series is cut. The variance beyond it counts
// at lag 0 only, which is right once a step is much wider than 1/terms.
const terms = 2048

// Harmonics holds a Fourier coefficient for each ν from 1 on.
type Harmonics [terms]complex128

// StepHarmonics returns φ(ν) = E exp(2πiν·step).
func StepHarmonics(ctx context.Context, innovation dist.Dist) (*Harmonics, error) {
	steps, err := straightEdges(ctx, innovation)
	if err != nil {
		return nil, err
	}
	phi, total := new(Harmonics), 0.0
	for _, e := range steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if dist.IsDiscrete(innovation) {
			// An edge may pass many atoms; spreading its mass would hide their lattice.
			e.x, e.dx = e.x+e.dx/2, 0
		}
		addHarmonics(phi, e.dp, e.x, e.dx)
		total += e.dp
	}
	for i, v := range phi {
		phi[i] = v / complex(max(total, cmplx.Abs(v)), 0)
	}
	return phi, nil
}

// NewLaw sums the Fourier series of the covariance. With D(ν) the Fourier
// coefficients of the map from U to the work,
//
//	γ(k) = 2 Σ |D(ν)|² Re φ(ν)^k   over ν ≥ 1.
//
// With sign -1, Re D(ν)² takes the place of |D(ν)|² at odd lags.
func NewLaw(ctx context.Context, work dist.Dist, phi *Harmonics, stitching float64, sign int) (*sequence.Geometric, error) {
	values, err := straightEdges(ctx, work)
	if err != nil {
		return nil, err
	}
	var rising, falling Harmonics
	// By parts, D(ν) is the transform of the map's increments, over 2πiν.
	for _, e := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		addHarmonics(&rising, e.dx, -stitching*e.p, stitching*e.dp)
		addHarmonics(&falling, e.dx, (1-stitching)*e.p, (1-stitching)*e.dp)
	}
	law := sequence.NewGeometric(work.Variance())
	for i, ratio := range phi {
		d := (rising[i] - falling[i]) / complex(0, 2*math.Pi*float64(i+1))
		even, odd := real(d)*real(d)+imag(d)*imag(d), real(d*d)
		if sign > 0 {
			odd = even
		}
		law.Add(even+odd, ratio)
		law.Add(even-odd, -ratio)
	}
	return law, nil
}

// An edge of a law's outline has its middle at the value x and the probability
// p, and spans dx and dp.
type edge struct{ x, p, dx, dp float64 }

// straightEdges returns the outline of d, with edges in one line joined, which
// makes the usual uniform and stepped laws cheap.
func straightEdges(ctx context.Context, d dist.Dist) ([]edge, error) {
	graph, err := normal.Outline(ctx, d, 7)
	if err != nil {
		return nil, err
	}
	var edges []edge
	from, fromP := graph[0].X, numeric.NormalTail(-graph[0].Z)
	for i := 1; i < len(graph); i++ {
		x, p := graph[i].X, numeric.NormalTail(-graph[i].Z)
		if i+1 < len(graph) && graph[i+1].X > from {
			onLine := fromP + (numeric.NormalTail(-graph[i+1].Z)-fromP)*(x-from)/(graph[i+1].X-from)
			if math.Abs(onLine-p) < 2e-15 {
				continue
			}
		}
		edges = append(edges, edge{from/2 + x/2, (fromP + p) / 2, x - from, p - fromP})
		from, fromP = x, p
	}
	return edges, nil
}

// addHarmonics adds to sums[ν-1] the integral of exp(2πiνy) over a mass spread
// evenly around the given middle.
func addHarmonics(sums *Harmonics, mass, middle, width float64) {
	if mass == 0 || width > 1e15 {
		return
	}
	half := math.Pi * max(width, 1e-100) // so that a point is no special case
	turn, spread := cmplx.Rect(1, 2*math.Pi*math.Mod(middle, 1)), cmplx.Rect(1, half)
	phase, sine := complex(mass, 0), complex(1/half, 0)
	for i := range sums {
		phase *= turn
		sine *= spread
		sinc := imag(sine) / float64(i+1)
		sums[i] += complex(real(phase)*sinc, imag(phase)*sinc)
	}
}
