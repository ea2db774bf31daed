package hurst

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
)

// ordinates returns the range of indices into d.power whose periods, in slots,
// lie in the range of [data.scales]. It is empty if last < first.
func (d *data) ordinates(ctx context.Context, shortest float64) (first, last int, err error) {
	if d.power == nil {
		d.size = sample.PowerSize(len(d.Values))
		d.power, err = sample.Power(ctx, d.Values, d.size)
		if err != nil {
			return 0, 0, err
		}
	}
	n, size := float64(len(d.Values)), float64(d.size)
	from, to := d.scales(shortest, n, 2, n)
	// The ordinate at two slots a cycle has a law of its own, and is left out.
	return int(math.Ceil(min(size/to, size))), min(int(size/from), (d.size-1)/2), nil
}

// lowFrequencies returns the shortest period that leaves n^0.65 Fourier
// frequencies, a usual balance of bias against variance.
func (d *data) lowFrequencies() float64 { return math.Pow(float64(len(d.Values)), 0.35) }

// density is the number of independent ordinates per ordinate, below 1 where
// the series was padded.
func (d *data) density() float64 { return float64(len(d.Values)) / float64(d.size) }

// band stands for neighbouring ordinates of the periodogram.
type band struct {
	angle  float64 // mean frequency, in radians a slot
	power  float64 // mean ordinate
	weight float64 // number of independent ordinates
}

// bands merges ordinates whose frequencies are within 1/64 of each other. A
// smooth spectrum is almost a line over so little, so H moves by a few hundredths
// of its standard error, and a million values leave some 600 terms to fit.
func (d *data) bands(ctx context.Context, shortest float64) ([]band, error) {
	first, last, err := d.ordinates(ctx, shortest)
	if err != nil {
		return nil, err
	}
	var bands []band
	peak, floor := 0.0, 1e-24*sample.Variance(d.Values)
	for j := first; j <= last; {
		count := min(1+j/64, last+1-j)
		b := band{
			angle:  math.Pi * float64(2*j+count-1) / float64(d.size),
			power:  sample.Mean(d.power[j : j+count]),
			weight: float64(count) * d.density(),
		}
		bands = append(bands, b)
		peak = max(peak, b.power)
		j += count
	}
	if peak <= floor {
		return nil, d.tooFew(0)
	}
	if len(bands) < leastPoints {
		return nil, d.tooFew(len(bands))
	}
	return bands, nil
}

// logSpectrum is the logarithm of a spectral density, up to a term free of the
// angle, as a function of H. It may allow for leakage in a series of n values.
type logSpectrum func(angle, n float64) func(h float64) float64

// powerLaw is λ^(1-2H).
func powerLaw(angle, _ float64) func(float64) float64 {
	log := math.Log(angle)
	return func(h float64) float64 { return (1 - 2*h) * log }
}

// farima is the spectrum of FARIMA(0, H-1/2, 0), (2 sin(λ/2))^(1-2H).
func farima(angle, n float64) func(float64) float64 { return powerLaw(2*math.Sin(angle/2), n) }

// fgn is the spectrum of fractional Gaussian noise, sin²(λ/2) Σ |k + λ/2π|^(-2H-1)
// over all integers k (Sinai 1976). The terms from |k| = 3 on are summed by Euler
// and Maclaurin's formula, which is good to 1e-5 even as H nears 0, where the series
// barely converges.
//
// For H < 1/2 the spectrum falls to 0 at low frequencies, where the periodogram
// of n values is raised by leakage. The term k = 0 is raised alike, by the share
// (1-2H) cot(πH)/(nλ), without which small H would be overestimated.
func fgn(angle, n float64) func(float64) float64 {
	a := angle / (2 * math.Pi)
	near := [...]float64{math.Log(a), math.Log(1 - a), math.Log(1 + a), math.Log(2 - a), math.Log(2 + a)}
	far := [...]float64{3 - a, 3 + a}
	logFar := [...]float64{math.Log(far[0]), math.Log(far[1])}
	logSin := 2 * math.Log(math.Sin(angle/2))
	return func(h float64) float64 {
		s, sum := 2*h+1, 0.0
		for _, log := range near {
			sum += math.Exp(-s * log)
		}
		if h < 0.5 {
			sum += math.Exp(-s*near[0]) * (1 - 2*h) / (math.Tan(math.Pi*h) * n * angle)
		}
		for i, u := range far {
			sum += math.Exp(-s*logFar[i]) * (u/(2*h) + 0.5 + s/(12*u) - s*(s+1)*(s+2)/(720*u*u*u))
		}
		return logSin + math.Log(sum)
	}
}
