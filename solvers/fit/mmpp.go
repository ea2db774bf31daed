package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// MMPPOptions tune [MMPP]. The zero value gives two states from the IDC.
type MMPPOptions struct {
	// States is at most 64, and 2 if zero.
	States int
	// Method is "idc", the default for two states, or "quantise".
	Method string
	// Size is the work that one arrival brings: 1 for counts. Zero leaves it to the fit.
	Size float64
	// Fluid asks for a Markov fluid, which has no separate arrivals.
	Fluid bool
	// Window is the time over which "quantise" measures a rate; one slot if zero.
	Window float64
	Scales
}

const maxMMPPStates = 64

// MMPP returns a Markov-modulated source with the mean rate of s: a [traffic.MAP]
// for counts, a [traffic.Compound] of one for arrivals of another size, or a
// [traffic.MarkovFluid] where the work flows.
//
// By "idc", two states match the index of dispersion across time scales, and the
// third moment, after Heffes and Lucantoni (1986). By "quantise", each state is a
// band of measured rates, and the chain moves as the series does. It warns if the
// variance-time curve is missed by more than a factor of two.
func MMPP(ctx context.Context, s series.Series, o MMPPOptions) (traffic.Source, error) {
	if o.States == 0 {
		o.States = 2
	}
	if o.Method == "" {
		o.Method = "quantise"
		if o.States == 2 && o.Window == 0 {
			o.Method = "idc"
		}
	}
	if err := check.First(o.validate(), checkAmounts(s)); err != nil {
		return nil, err
	}
	plot, err := newVariancePlot(ctx, s, o.Scales)
	if err != nil {
		return nil, err
	}
	var m modulation
	if o.Method == "idc" {
		m, err = twoStates(ctx, s, plot, o)
	} else {
		m, err = quantisedStates(ctx, s, o)
	}
	if err != nil {
		return nil, err
	}
	model, err := m.source()
	if err != nil {
		return nil, err
	}
	plot.review(ctx, model)
	return model, warnOfChange(ctx, s)
}

func (o MMPPOptions) validate() error {
	switch {
	case o.Method != "idc" && o.Method != "quantise":
		return fmt.Errorf(`method is %q; it must be "idc" or "quantise"`, o.Method)
	case o.Method == "idc" && (o.States != 2 || o.Window != 0):
		return errors.New(`method "idc" fits two states and takes no window; use "quantise"`)
	case o.Fluid && o.Size != 0:
		return errors.New("a fluid has no separate arrivals; give size or fluid, not both")
	}
	return check.First(check.Closed("states", float64(o.States), 2, maxMMPPStates), check.NonNegative("size", o.Size),
		check.NonNegative("window", o.Window))
}

// modulation is a Markov chain with a rate of work in each state, which comes in
// arrivals of one size, or flows if that is 0.
type modulation struct {
	generator [][]float64
	rates     []float64
	size      float64
}

func (m modulation) source() (traffic.Source, error) {
	if m.size == 0 {
		return traffic.NewMarkovFluid(m.generator, m.rates)
	}
	rates := make([]float64, len(m.rates))
	for i, r := range m.rates {
		rates[i] = r / m.size
	}
	arrivals, err := traffic.NewMMPP(m.generator, rates)
	if err != nil || m.size == 1 {
		return arrivals, err
	}
	size, err := dist.NewDeterministic(m.size)
	if err != nil {
		return nil, err
	}
	return traffic.NewCompound(arrivals, nil, size)
}

func allWhole(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return v != math.Floor(v) })
}

// mayBeCounts reports whether s could be a number of arrivals in each slot.
func mayBeCounts(s series.Series) bool { return s.Unit == "" && allWhole(s.Values) }

// looksLikeCounts reports whether s is in whole numbers that are too small to be
// bytes, of which the shortest packets have 40, or that mostly step from slot to
// slot by as much as Poisson counts do.
func looksLikeCounts(s series.Series) bool {
	var sum, busySlots, steps, poissonSteps float64
	for i, v := range s.Values {
		if v > 0 {
			sum += v
			busySlots++
		}
		before := s.Values[max(i-1, 0)]
		if v+before <= 0 {
			continue
		}
		steps++
		deviations := math.Abs(v-before) / math.Sqrt(v+before)
		if deviations > 0.1 && deviations < 3 {
			poissonSteps++
		}
	}
	return mayBeCounts(s) && (sum < 40*busySlots || 2*poissonSteps > steps)
}
