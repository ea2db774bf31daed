package fit

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// bandPower is a periodogram averaged over narrow bands, so that a likelihood
// costs the same for any length of series. Bands narrow to single frequencies near
// 0 and near each peak, such as video's groups of frames give; a model could
// otherwise put any amount of power between the middles of two bands.
type bandPower struct {
	n             int
	power, shares []float64
	cycles        []float64    // per slot, at the middle of each band
	turn          []complex128 // exp(2πi·cycles)
	logGain       []float64    // of 1 - turn, squared
}

func newBandPower(ctx context.Context, s series.Series) (bandPower, error) {
	b := bandPower{n: len(s.Values)}
	size := sample.PowerSize(b.n)
	power, err := sample.Power(ctx, s.Values, size)
	if err == nil && leaks(power, b.n) {
		power, err = taperedPower(ctx, s.Values, size)
	}
	if err != nil {
		return b, err
	}
	widest := max(len(power)/512, 1)
	peaks := spectralPeaks(power, widest)
	for lo := 1; lo < len(power); {
		width := min(lo/16, widest)
		for _, at := range peaks {
			width = min(width, max(lo-at, at-lo)/6)
		}
		hi := min(lo+max(width, 1), len(power))
		f := float64(lo+hi-1) / float64(2*size)
		b.power = append(b.power, sample.Mean(power[lo:hi]))
		b.shares = append(b.shares, float64(hi-lo)/float64(len(power)-1))
		b.cycles = append(b.cycles, f)
		b.turn = append(b.turn, cmplx.Rect(1, 2*math.Pi*f))
		b.logGain = append(b.logGain, 2*math.Log(2*math.Sin(math.Pi*f)))
		lo = hi
	}
	return b, nil
}

// leaks reports whether the weakest part of a periodogram of n values is near the
// floor of about variance/n that the jump between the two ends of a series sets.
func leaks(power []float64, n int) bool {
	const parts, margin = 16, 50
	weakest := floats.Min(sample.BlockMeans(power[1:], max(len(power)/parts, 1)))
	return weakest < margin*sample.Mean(power)/float64(n)
}

// taperedPower is the periodogram with both ends faded by a cosine bell, which
// removes that floor. The ends shrink as a share of the series, so that little
// efficiency is lost (Dahlhaus, Small sample effects in time series analysis, 1988).
func taperedPower(ctx context.Context, x []float64, size int) ([]float64, error) {
	if err := job.Reserve(ctx, float64(len(x))); err != nil {
		return nil, err
	}
	n := len(x)
	end := min(int(math.Pow(float64(n), 0.7)), n/2)
	taper := slices.Repeat([]float64{1}, n)
	for i := range end {
		taper[i] = (1 - math.Cos(math.Pi*(float64(i)+0.5)/float64(end))) / 2
		taper[n-1-i] = taper[i]
	}
	mean := floats.Dot(taper, x) / floats.Sum(taper)
	gain := math.Sqrt(float64(n) / floats.Dot(taper, taper))
	for i, v := range x {
		taper[i] *= gain * (v - mean)
	}
	return sample.Power(ctx, taper, size)
}

// spectralPeaks returns the places of the highest peaks that bands of the given
// width would blur: the tops of those that hold far more than both the bands two away.
func spectralPeaks(power []float64, width int) []int {
	const mostPeaks = 32
	var means []float64
	for band := range slices.Chunk(power, width) {
		means = append(means, sample.Mean(band))
	}
	beyondChance := 1.5 + 12/math.Sqrt(float64(width))
	last := len(means) - 1
	var peaks []int
	for i := 2; i <= last; i++ {
		around := means[i-2]
		if i+2 <= last {
			around = max(around, means[i+2])
		}
		if means[i] > beyondChance*around {
			peaks = append(peaks, i*width+floats.MaxIdx(power[i*width:min((i+1)*width, len(power))]))
		}
	}
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(power[b], power[a]) })
	return peaks[:min(len(peaks), mostPeaks)]
}
