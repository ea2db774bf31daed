package series_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func failure[T any](_ T, err error) error { return err }

func of(values ...float64) series.Series { return series.Series{Values: values, Dt: 0.5} }

func near(t *testing.T, name string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

func TestSmallSeriesByHand(t *testing.T) {
	ctx, s := t.Context(), of(2, 4, 4, 4, 5, 5, 7, 9)
	r := must(series.Summarize(ctx, s))
	near(t, "summary", 1e-12, []float64{r.Sum, r.Mean, r.Variance, r.Skewness, r.Kurtosis, r.Min, r.Median, r.P95}, 40, 5, 32.0/7, 0.65625,
		-0.21875, 2, 4.5, 8.3)
	near(t, "acf", 1e-12, must(series.ACF(ctx, s, 7)), 1, 13.0/32, 4.0/32, 1.0/32, -6.0/32, -6.0/32, -10.0/32, -12.0/32)
	near(t, "aggregate", 0, must(series.Aggregate(ctx, s, 3)).Values, 10, 14)
	near(t, "variance-time", 1e-12, must(series.VarianceTime(ctx, s, []float64{0.5, 1, 1.5})).Y, 32.0/7, 56.0/3, 8)
	near(t, "idc", 1e-12, must(series.IDC(ctx, s, []float64{1})).Y, 56.0/30)
	near(t, "peak to mean", 1e-12, must(series.PeakToMean(ctx, s, []float64{0.5, 1.5, 4})).Y, 1.8, 1.4, 1)
	near(t, "ccdf", 0, must(series.CCDF(ctx, s, nil)).Y, 7.0/8, 0.5, 0.25, 0.125, 0)
	near(t, "histogram", 0, must(series.Histogram(ctx, s, 7, false)).Counts, 1, 0, 3, 2, 0, 1, 1)
	near(t, "log histogram", 1e-12, must(series.Histogram(ctx, of(1, 2, 20, 100), 2, true)).Density, 0.5/9, 0.5/90)
	near(t, "constant histogram", 0, must(series.Histogram(ctx, of(3, 3), 5, false)).Counts, 2)
	p := must(series.Periodogram(ctx, of(1, 0, -1, 0)))
	near(t, "periodogram", 1e-12, append(p.X, p.Y...), 0.5, 1, 2, 0)
}

func TestLongSeriesIsSorted(t *testing.T) {
	x := make([]float64, 600000)
	rng.New(1).FillNormal(x)
	r := must(series.Summarize(t.Context(), of(x...)))
	slices.Sort(x)
	near(t, "quantiles", 0, []float64{r.Min, r.Median, r.Max}, x[0], (x[299999]+x[300000])/2, x[599999])
}

// erlangArrivals have rate 1 and gaps of k exponential phases.
func erlangArrivals(k int) series.Events {
	r, times := rng.New(1), make([]float64, 200000)
	for i := 1; i < len(times); i++ {
		times[i] = times[i-1]
		for range k {
			times[i] += r.Exp() / float64(k)
		}
	}
	return series.Events{Times: times}
}

func TestBurstinessOfRenewalArrivals(t *testing.T) {
	ctx := t.Context()
	for _, k := range []float64{1, 3} {
		e := erlangArrivals(int(k))
		near(t, "idi", 0.04, must(series.IDI(ctx, e.Gaps(), []float64{1, 20})).Y, 1/k, 1/k)
		near(t, "idc", 0.04, must(series.EventIDC(ctx, e, []float64{1e-9, 40})).Y, 1, 1/k)
		binned := must(series.IDC(ctx, must(e.Bin(ctx, 40, 0)), []float64{40}))
		near(t, "idc of bins", 1e-9, must(series.EventIDC(ctx, e, []float64{40})).Y, binned.Y...)
		// For renewal arrivals z = 1/(1 - φ(μ)) - λ/μ, with φ the transform of a gap.
		z := 1/(1-math.Pow(k/(k+0.2), k)) - 5
		near(t, "peakedness", 0.015, []float64{must(series.Peakedness(ctx, e, 5))}, z)
		// With a fixed holding time, the busy servers are the arrivals of that time.
		fixed := must(series.PeakednessUnder(ctx, e, must(dist.NewDeterministic(5)), rng.New(1)))
		near(t, "peakedness under fixed holding", 0.02, []float64{fixed}, must(series.EventIDC(ctx, e, []float64{5})).Y...)
	}
}

func TestStatisticsRefuse(t *testing.T) {
	ctx, s, e := t.Context(), of(1, 2, 3, 5), series.Events{Times: []float64{0, 1, 2, 3}}
	for text, err := range map[string]error{
		"lags is 4":                   failure(series.ACF(ctx, s, 4)),
		"constant":                    failure(series.ACF(ctx, of(2, 2, 2), 1)),
		"factor is 0":                 failure(series.Aggregate(ctx, s, 0)),
		"t is 1.5":                    failure(series.VarianceTime(ctx, s, []float64{1.5})),
		"t is NaN":                    failure(series.PeakToMean(ctx, s, []float64{math.NaN()})),
		"the mean is 0":               failure(series.IDC(ctx, of(-1, 1), nil)),
		"need positive values":        failure(series.Histogram(ctx, of(0, 1), 2, true)),
		"n is 1.5":                    failure(series.IDI(ctx, s.Values, []float64{1.5})),
		"holding is 2":                failure(series.Peakedness(ctx, e, 2)),
		"same time":                   failure(series.EventIDC(ctx, series.Events{Times: []float64{1, 1, 1}}, nil)),
		"period is 2":                 failure(series.RemoveCycle(ctx, s, 2)),
		"at is 2":                     failure(series.RemoveShift(ctx, s, 2)),
		"4 values and needs at least": failure(series.Examine(ctx, s)),
	} {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %q", err, text)
		}
	}
}
