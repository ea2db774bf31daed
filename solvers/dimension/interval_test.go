package dimension

import (
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

var long = flag.Bool("long", false, "measure the interval's coverage on runs of 2^22 slots")

// TestCoverage sizes links on short stretches of a long run, whose replay is the truth.
func TestCoverage(t *testing.T) {
	total, stretch, trials, targets := 1<<19, 1<<11, 8, []float64{1e-2, 1e-4}
	if *long {
		total, stretch, trials, targets = 1<<22, 1<<13, 25, []float64{1e-2, 1e-3, 1e-5}
	}
	exponential := func(mean float64) dist.Dist { return must(dist.NewExponential(1 / mean)) }
	lognormal := path(must(traffic.NewFBM(0, 0.5, 0.7)), total, 1)
	for i, x := range lognormal.Values {
		lognormal.Values[i] = math.Exp(x)
	}
	for _, kind := range []struct {
		name string
		run  series.Series
		// least is the lowest coverage, and widest the most that the median width may be, as a share of the truth.
		least, widest float64
	}{
		{"fBm", path(must(traffic.NewFBM(10, 4, 0.8)), total, 2), 0.93, 0.45},
		{"lognormal", lognormal, 0.9, 0.9},
		{"on-off", path(must(traffic.NewOnOff(1, exponential(10), exponential(40), 8)), total, 3), 0.93, 0.9},
		// Heavy-tailed bursts hide their longest from any short stretch.
		{"PPBP", path(must(traffic.NewPPBP(0.5, 1, 1.6, 2)), total, 4), 0.85, 0.9},
	} {
		var cases, misses int
		for _, target := range targets {
			var errs, widths []float64
			var above, below int
			for _, buffer := range []float64{0, 10, 100} {
				g := goal{link.Link{Buffer: buffer * kind.run.Rate()}, target}
				truth := must(g.replayed(t.Context(), kind.run))
				for _, piece := range cut(kind.run, trials) {
					piece.Values = piece.Values[:stretch]
					z := must(g.size(t.Context(), piece))
					r := Result{Recommended: Row{Capacity: z.capacity()}}
					must(g.bound(t.Context(), z, &r))
					errs = append(errs, z.capacity()/truth-1)
					widths = append(widths, (r.Hi-r.Lo)/truth)
					if truth > r.Hi {
						above++
					} else if truth < r.Lo {
						below++
					}
				}
			}
			slices.Sort(errs)
			slices.Sort(widths)
			n := len(errs)
			t.Logf("%-9s at %-6g error %+3.0f%% (%+3.0f%% to %+3.0f%%), width %3.0f%%; of %d, the truth is above %d and below %d",
				kind.name, target, 100*errs[n/2], 100*errs[n/20], 100*errs[n-1-n/20], 100*widths[n/2], n, above, below)
			if math.Abs(errs[n/2]) > 0.2 || widths[n/2] > kind.widest {
				t.Errorf("%s at %g: the capacity is off, or the interval too wide to be of use", kind.name, target)
			}
			cases += n
			misses += above + below
		}
		if coverage := 1 - float64(misses)/float64(cases); coverage < kind.least {
			t.Errorf("%s: the interval holds the truth in %.0f%% of %d cases", kind.name, 100*coverage, cases)
		}
	}
}
