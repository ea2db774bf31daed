package series

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/numeric"
)

const (
	// slowCycles is the most cycles in a series that leave too few frequencies
	// below their peak to judge it by; findSlow takes those.
	slowCycles = 12
	// A line matters if it holds leastShare of the variance at its own and longer
	// time scales, that is, at up to twice its frequency.
	leastShare = 0.03
)

// spectralPeak returns the number of cycles of a line in the periodogram of x,
// or 0 if there is none. Of several strong lines it takes the slowest, since
// the others tend to be its harmonics.
func spectralPeak(ctx context.Context, x []float64) (float64, error) {
	size := sample.PowerSize(len(x))
	power, err := sample.Power(ctx, x, size)
	if err != nil {
		return 0, err
	}
	spacing := float64(len(x)) / float64(size)
	summed, below := 0, 0.0
	floor := 1e-12 * floats.Max(power) // rounding error has lines too
	var lines []int
	strongest := 0.0
	for j := int(math.Ceil(slowCycles / spacing)); j < len(power); j++ {
		for ; summed < min(2*j, len(power)); summed++ {
			below += power[summed]
		}
		p := power[j]
		matters := p > leastShare*below*spacing && p > floor
		summit := p >= power[j-1] && p >= power[min(j+1, len(power)-1)]
		if matters && summit && isLine(power, j, spacing) {
			lines = append(lines, j)
			strongest = max(strongest, p)
		}
	}
	for _, j := range lines {
		if power[j] >= strongest/4 {
			return float64(j) * spacing, nil
		}
	}
	return 0, nil
}

// isLine reports whether power[j] stands clear of the power law that fits its
// neighbours. Any smooth spectrum is near such a law, and its ordinates are
// exponential about it, as in the test of Fisher (1929).
func isLine(power []float64, j int, spacing float64) bool {
	gap, reach := int(2/spacing), int(48/spacing)
	var u, v []float64
	for k := max(j-reach, j/4); k <= min(j+reach, len(power)-1); k++ {
		if k < j-gap || k > j+gap {
			u = append(u, math.Log(float64(k)/float64(j)))
			v = append(v, math.Log(power[k]+1e-20*power[j]))
		}
	}
	const euler = 0.5772156649015329 // minus the mean log of an exponential variable
	level, _ := stat.LinearRegression(u, v, nil, false)
	mean, variance := stat.PopMeanVariance(u, nil)
	doubt := math.Pi * math.Pi / 6 * (1 + mean*mean/variance) / (float64(len(u)) * spacing)
	// The largest of n exponential variables passes bar with probability 0.001,
	// and the doubt about the level raises the bar further.
	bar := math.Log(float64(len(power)) / 0.001)
	return math.Log(power[j]) > level+euler+math.Log(bar)+doubt*bar/2
}

// waveShare returns the part of the variance of x that a sine wave explains,
// given its frequency in cycles per value.
func waveShare(x []float64, frequency float64) float64 {
	sin, cos := math.Sincos(2 * math.Pi * frequency)
	mean := sample.Mean(x)
	turn := complex(cos, sin)
	z := complex(1, 0) // the wave: its cosine and sine
	var xz, sum, squares complex128
	var total float64
	for _, v := range x {
		v -= mean
		xz += complex(v*real(z), v*imag(z))
		sum += z
		squares += z * z
		total += v * v
		z *= turn
	}
	n := float64(len(x))
	// The normal equations of a regression on the cosine and the sine, less their means.
	cc := (n+real(squares))/2 - real(sum)*real(sum)/n
	ss := (n-real(squares))/2 - imag(sum)*imag(sum)/n
	cs := imag(squares)/2 - real(sum)*imag(sum)/n
	a, b := real(xz), imag(xz)
	switch {
	case total == 0:
		return 0
	case ss < 1e-6*n: // two values a cycle, where the sine vanishes
		return a * a / cc / total
	}
	return (a*a*ss - 2*a*b*cs + b*b*cc) / (cc*ss - cs*cs) / total
}

// refineCycle finds the period near a given number of cycles in the series. It
// prefers a calendar period or a whole number of slots where the data cannot
// tell the difference.
func refineCycle(ctx context.Context, s Series, cycles float64) (*Cycle, error) {
	n := float64(len(s.Values))
	size := max(int(n/cycles/32), 1)
	x := withoutLine(sample.BlockMeans(s.Values, size))
	cycles, least, err := numeric.MinimizeWithin(func(c float64) float64 {
		if ctx.Err() != nil {
			return 0
		}
		return -waveShare(x, c/n*float64(size))
	}, max(cycles-0.6, 2), min(cycles+0.6, n/2), 1e-3)
	if err != nil {
		return nil, err
	}
	period, best := n/cycles, -least
	// Next to two slots a cycle, a wave beats with its alias and is harder to place.
	whole := math.Round(period)
	if math.Abs(n/whole-cycles) < 0.05 || n/2-cycles < 0.5 {
		period = whole
	}
	for _, c := range calendar {
		if c.seconds < 2*s.Dt || 2*c.seconds > s.Duration() {
			continue
		}
		// Weekends, holidays and a change of the clocks pull the best sine wave off the
		// calendar's period, though not beyond the width of its own peak.
		drift := math.Abs(s.Duration()/c.seconds - cycles)
		share := waveShare(x, s.Dt/c.seconds*float64(size))
		if drift < min(0.25, 0.06*cycles) || drift < 0.03*cycles && share > best/3 {
			period = c.seconds / s.Dt
		}
	}
	return &Cycle{Period: period, Share: waveShare(s.Values, 1/period)}, ctx.Err()
}

var calendar = [...]struct {
	seconds float64
	name    string
}{{3600, "an hourly"}, {86400, "a daily"}, {604800, "a weekly"}}

// cycleName words a cycle of a given period, which is taken to be in seconds.
func cycleName(period float64) string {
	for _, c := range calendar {
		off := math.Abs(period/c.seconds - 1)
		switch {
		case off < 1e-6:
			return fmt.Sprintf("%s cycle (period %.6g)", c.name, period)
		case off < 0.03:
			// A cycle this far off is out of step within weeks, so it cannot be rounded.
			return fmt.Sprintf("%s cycle (which the stamps put %.1f%% off, as when rows are missing)", c.name, 100*off)
		}
	}
	return fmt.Sprintf("a cycle of period %.6g", period)
}
