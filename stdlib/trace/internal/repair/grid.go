// Package repair finds and mends the faults of measurements: late polls, holes,
// counters that wrap or stall, wild stamps and the hour that clocks repeat.
//
// It works on numbers alone, with times in nanoseconds, and reports what it finds
// by index. Reading files, and telling the user, are left to its caller.
package repair

import (
	"math"
	"slices"
)

const (
	// maxJitter is how far, in steps, a gap may stray from a whole number of steps
	// and still be usual. It admits calendar months.
	maxJitter = 0.11
	// maxDelay is how far the gaps of a busy poller may stray all along.
	maxDelay = 0.34
)

// Grid describes how sorted times fit evenly spaced ones.
type Grid struct {
	// Step is the slot's length, and Typical the median gap that it refines.
	Step, Typical float64
	// Slots counts the steps from the first time to the last, both included,
	// Holes those without a row, and Repeats the rows with the time of another.
	Slots, Holes, Repeats int
	// Jitter is the largest error of a gap.
	Jitter float64
	// Odd counts the gaps that are no whole number of steps, and FirstOdd is the row after the first.
	Odd, FirstOdd int
	// steps holds the steps before each row where there are odd gaps, and is nil otherwise.
	steps []int
}

// Even reports whether each row has its place on the grid.
func (g Grid) Even() bool { return g.Step > 0 }

// Before returns the number of steps from row i-1 to row i. It is 0 for an extra poll within a slot.
func (g Grid) Before(times []int64, i int) int {
	if g.steps != nil {
		return g.steps[i]
	}
	return g.round(times[i] - times[i-1])
}

func (g Grid) round(gap int64) int {
	if float64(gap) == g.Typical {
		return 1
	}
	return int(math.Round(min(float64(gap)/g.Typical, 1<<40)))
}

// Uneven returns the grid of times that fit none.
func (g Grid) Uneven() Grid { return Grid{Typical: g.Typical, Odd: g.Odd, FirstOdd: g.FirstOdd} }

// FindGrid fits a grid to sorted times, whose step is stated by their file or is 0.
// Odd gaps, such as a late poll or a restart leaves, spoil it only if there are many.
func FindGrid(times []int64, stated float64) Grid {
	g := Grid{Typical: MedianGap(times), Slots: 1}
	if g.Typical == 0 {
		return Grid{Step: stated, Typical: stated, Slots: 1, Repeats: len(times) - 1}
	}
	if stated > 0 && math.Mod(g.Typical, stated) == 0 {
		g.Typical = stated
	}
	exact, wild := 0, 0
	for i := 1; i < len(times); i++ {
		gap := times[i] - times[i-1]
		k := g.round(gap)
		off := math.Abs(float64(gap) - float64(k)*g.Typical)
		switch {
		case gap == 0:
			g.Repeats++
		case off == 0:
			exact++
		case k == 0 || off > maxJitter*g.Typical:
			if g.Odd == 0 {
				g.FirstOdd = i
			}
			g.Odd++
			if k != 1 || off > maxDelay*g.Typical {
				wild++
			}
			if !Few(wild, len(times)) || wild > 100 && wild > i/2 {
				return g.Uneven()
			}
		}
		g.Slots += k
		g.Holes += max(k-1, 0)
		g.Jitter = max(g.Jitter, off)
	}
	gaps := len(times) - 1 - g.Repeats
	mostlyExact := 2*exact >= gaps
	if g.Odd > 0 {
		g = g.placed(times)
		if gaps < max(4, 2*wild+1) || gaps < 20 && !mostlyExact && wild > 0 || g.Holes > g.Slots/2 && !mostlyExact {
			return g.Uneven()
		}
	}
	mean := float64(times[len(times)-1]-times[0]) / float64(g.Slots-1)
	g.Step = g.Typical
	if g.Jitter > 0 && (!mostlyExact || g.Odd == 0 && math.Abs(mean-g.Typical) > g.slack()) {
		g.Step = roundest(mean, g.slack())
	}
	return g
}

// MedianGap returns the median of a sample of the gaps that are not 0, or 0.
func MedianGap(times []int64) float64 {
	var gaps []int64
	stride := 1 + len(times)/4096
	for i := 1; i < len(times); i++ {
		gap := times[i] - times[i-1]
		if gap > 0 {
			gaps = append(gaps, gap)
			i += stride - 1
		}
	}
	if len(gaps) == 0 {
		return 0
	}
	slices.Sort(gaps)
	return float64(gaps[(len(gaps)-1)/2])
}

// placed gives each row its slot where some gaps are odd. Two odd gaps in a row are
// judged together, as they are one poll that came late, early or in addition.
func (g Grid) placed(times []int64) Grid {
	g.steps = make([]int, len(times))
	for i := 1; i < len(times); i++ {
		g.steps[i] = g.round(times[i] - times[i-1])
	}
	for i := 1; i < len(times); i++ {
		if g.steps[i] > 0 || times[i] == times[i-1] {
			continue
		}
		switch {
		case i > 1 && g.steps[i-1] > 1:
			g.steps[i-1]--
			g.steps[i] = 1
		case i+1 < len(times) && g.steps[i+1] > 1:
			g.steps[i+1]--
			g.steps[i] = 1
		case !g.isExtra(times, i) && !g.isExtra(times, i-1):
			g.steps[i] = 1
		}
	}
	g.Slots, g.Holes = 1, 0
	for _, k := range g.steps {
		g.Slots += k
		g.Holes += max(k-1, 0)
	}
	return g
}

// isExtra reports a row between two that are one step apart, more nearly than it is from either.
func (g Grid) isExtra(times []int64, i int) bool {
	if i == 0 || i+1 == len(times) {
		return false
	}
	off := func(from, to int) float64 { return math.Abs(float64(times[to]-times[from])/g.Typical - 1) }
	return off(i-1, i+1) <= min(maxJitter, off(i-1, i), off(i, i+1))
}

// slack is how far jitter in the first and last times may move the mean gap.
func (g Grid) slack() float64 { return 2 * g.Jitter / float64(max(g.Slots-1, 1)) }

// roundest returns the number with the fewest digits within slack of x. Minutes count as round.
func roundest(x, slack float64) float64 {
	const minute = 60e9
	minutes := math.Round(x/minute) * minute
	if minutes > 0 && x < 48*60*minute && math.Abs(minutes-x) <= slack {
		for _, unit := range [...]float64{60 * minute, 5 * minute} {
			round := math.Round(x/unit) * unit
			if round > 0 && math.Abs(round-x) <= slack {
				return round
			}
		}
		return minutes
	}
	for unit := math.Pow10(int(math.Log10(x))); unit >= 1; unit /= 10 {
		round := math.Round(x/unit) * unit
		if math.Abs(round-x) <= slack {
			return round
		}
	}
	return x
}

// Multiple returns how many steps make up width, or 0 if no whole number does.
func (g Grid) Multiple(width float64) int {
	m := math.Round(width / g.Step)
	slack := 2*g.slack() + 1e-9*g.Step
	if g.Odd > 0 {
		slack = min(slack, 0.01*g.Step)
	}
	if m < 1 || m > 1<<40 || math.Abs(width/m-g.Step) > slack {
		return 0
	}
	return int(m)
}

// Few reports whether so many faults among n may be mended without being asked.
func Few(faults, n int) bool { return faults <= max(2, n/10) }

// Tick returns the largest power of ten, up to a second, of which all gaps are multiples, or a minute if they all are.
func Tick(times []int64) int64 {
	tick := int64(60e9)
	for _, t := range times {
		for (t-times[0])%tick != 0 {
			tick = min(tick/10, 1e9)
		}
		if tick == 1 {
			break
		}
	}
	return tick
}
