package trace

import (
	"math"
	"slices"
)

// maxJitter is how far, in steps, a gap may stray from a whole number of steps.
// It admits late polls, and calendar months.
const maxJitter = 0.11

// grid describes how sorted times fit evenly spaced ones.
type grid struct {
	// step is in nanoseconds, and typical is the median gap that it refines.
	step, typical float64
	// slots counts the steps from the first time to the last, both included,
	// holes those without a row, and repeats the rows that share one.
	slots, holes, repeats int
	// jitter is the largest error of a gap, in nanoseconds.
	jitter float64
	// stray is the first row that does not fit, or 0 if all do.
	stray int
}

func (g grid) even() bool { return g.stray == 0 && g.step > 0 }

// steps returns the whole number of steps in a gap.
func (g grid) steps(gap int64) int {
	if float64(gap) == g.typical {
		return 1
	}
	return int(math.Round(min(float64(gap)/g.typical, 1<<40)))
}

func findGrid(times []int64) grid {
	var gaps []int64
	for i, stride := 1, 1+len(times)/4096; i < len(times); i++ {
		if gap := times[i] - times[i-1]; gap > 0 {
			gaps, i = append(gaps, gap), i+stride-1
		}
	}
	if len(gaps) == 0 {
		return grid{slots: 1, repeats: len(times) - 1}
	}
	slices.Sort(gaps)
	g := grid{typical: float64(gaps[(len(gaps)-1)/2]), slots: 1}
	for i := 1; i < len(times); i++ {
		gap := times[i] - times[i-1]
		k := g.steps(gap)
		off := math.Abs(float64(gap) - float64(k)*g.typical)
		switch {
		case gap == 0:
			g.repeats++
		case k == 0 || off > maxJitter*g.typical:
			return grid{typical: g.typical, stray: i}
		default:
			g.slots, g.holes, g.jitter = g.slots+k, g.holes+k-1, max(g.jitter, off)
		}
	}
	if g.step = g.typical; g.jitter > 0 {
		g.step = roundest(float64(times[len(times)-1]-times[0])/float64(g.slots-1), g.slack())
	}
	return g
}

// slack is how far jitter in the first and last times may move the mean gap.
func (g grid) slack() float64 { return 2 * g.jitter / float64(max(g.slots-1, 1)) }

// roundest returns the number with the fewest digits within slack of x.
func roundest(x, slack float64) float64 {
	for unit := math.Pow10(int(math.Log10(x))); unit >= 1; unit /= 10 {
		if round := math.Round(x/unit) * unit; math.Abs(round-x) <= slack {
			return round
		}
	}
	return x
}

// multiple returns how many steps make up width, or 0 if no whole number does.
func (g grid) multiple(width float64) int {
	m := math.Round(width / g.step)
	if m > 1<<40 || math.Abs(width/m-g.step) > 2*g.slack()+1e-9*g.step {
		return 0
	}
	return int(m)
}
