package forecast

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace"
)

// measurements are the real series. The constants were set on the first fourteen.
var measurements = []struct {
	path string
	dt   float64 // 0 if the file has times
}{
	{"trial/dec_pkt1_udp.txt.gz", 0.02}, {"trial/leipzig_1s.txt.gz", 1}, {"trial/xr_offload.txt.gz", 0.01},
	{"trial/live_game.txt.gz", 0.04}, {"trial/live_sports.txt.gz", 0.04}, {"trial/azure_llm_code.txt.gz", 0.2},
	{"trial/azure_llm_conv.txt.gz", 0.2}, {"trial/nasa_http.txt.gz", 60}, {"trial/lte_poblesec.txt.gz", 120},
	{"trial/lte_lescorts.txt.gz", 120}, {"trial/alibaba_genai.txt.gz", 300}, {"trial/cesnet_103.txt.gz", 3600},
	{"trial/abilene_wash_in.txt.gz", 300}, {"trial/abilene_chin_out.txt.gz", 300},

	{"series/BC-pAug89-first100k-bytes-10ms.txt", 0.01}, {"series/BC-pAug89-full-packets-10ms.txt.gz", 0.01},
	{"series/ethernetTraffic.txt", 0.01}, {"series/videoVBR.txt", 0.04}, {"links/ec2_network_in_257a54.csv", 0},
	{"links/internet-traffic-data-in-bits-fr_UK_5m.csv", 0}, {"links/inttraffic.csv", 0},
}

// TestOnRealSeries sizes a link from what an engineer would have, and divides that
// by what the traffic then needed. With -v it prints the table of docs/forecasts.md.
func TestOnRealSeries(t *testing.T) {
	trials := []struct {
		name   string
		ratios func(context.Context, series.Series) []float64
		// At most mostShort of the cases may be below least, and the median ratio at most mostMedian.
		least, mostShort, mostMedian float64
	}{
		{"next", nextRatios, 1, 0.12, 1.75},
		{"week", weekRatios, 1, 0.12, 1.7},
		{"sample", func(ctx context.Context, x series.Series) []float64 { return refinedRatios(ctx, x, true) }, 0.8, 0.06, 1.05},
		{"blind", func(ctx context.Context, x series.Series) []float64 { return refinedRatios(ctx, x, false) }, 0.8, 0.2, 1.4},
	}
	shorts, medians := make([][]float64, len(trials)), make([][]float64, len(trials))
	for _, m := range measurements {
		x := must(trace.Series(t.Context(), testenv.Shared(t, "data/"+m.path), trace.Options{Dt: m.dt}))
		row := "| " + m.path
		for i, trial := range trials {
			ratios := trial.ratios(t.Context(), x)
			if row += " | "; len(ratios) == 0 {
				continue
			}
			slices.Sort(ratios)
			short, _ := slices.BinarySearch(ratios, trial.least*(1-1e-5))
			shorts[i] = append(shorts[i], float64(short)/float64(len(ratios)))
			medians[i] = append(medians[i], ratios[len(ratios)/2])
			row += fmt.Sprintf("%.2f (%.2f)", ratios[len(ratios)/2], ratios[0])
		}
		t.Log(row + " |")
	}
	for i, trial := range trials {
		slices.Sort(medians[i])
		short, median := floats.Sum(shorts[i])/float64(len(shorts[i])), medians[i][len(medians[i])/2]
		t.Logf("%s: %.0f%% of the cases are below %g; the median series has %.2f", trial.name, 100*short, trial.least, median)
		if short > trial.mostShort || median > trial.mostMedian {
			t.Errorf("%s is too often short, or too large", trial.name)
		}
	}
}

// eachGoal calls do for buffers of so many times a slot's mean work, at two targets.
func eachGoal(x series.Series, buffers []float64, do func(link.Link, link.Target)) {
	for _, slots := range buffers {
		for _, overflow := range []float64{0.01, 0.001} {
			do(link.Link{Buffer: slots * x.Rate() * x.Dt}, link.Target{Overflow: overflow})
		}
	}
}

func forecastRatios(ctx context.Context, past, future series.Series, buffers ...float64) (ratios []float64) {
	eachGoal(past, buffers, func(l link.Link, target link.Target) {
		need := must(link.CapacityFor(ctx, must(link.Measured(future)), l, target, link.Options{}))
		ratios = append(ratios, must(Need(ctx, FromSeries(past), l, target, future.Duration(), 0.9)).Capacity/need)
	})
	return ratios
}

// nextRatios forecasts the second half from the first, and each quarter from the one before.
func nextRatios(ctx context.Context, x series.Series) (ratios []float64) {
	quarter := len(x.Values) / 4
	for _, c := range [][2]int{{0, 2 * quarter}, {0, quarter}, {quarter, quarter}, {2 * quarter, quarter}} {
		start, end := c[0], c[0]+c[1]
		ratios = append(ratios, forecastRatios(ctx, x.Slice(start, end), x.Slice(end, end+c[1]), 2, 10, 100)...)
	}
	return ratios
}

// weekRatios forecasts each week from up to four before it.
func weekRatios(ctx context.Context, x series.Series) (ratios []float64) {
	slots := int(math.Round(week / x.Dt))
	for end := 2 * slots; end+slots <= len(x.Values); end += slots {
		ratios = append(ratios, forecastRatios(ctx, x.Slice(max(end-4*slots, 0), end), x.Slice(end, end+slots), 0, 2)...)
	}
	return ratios
}

// refinedRatios refines counters 30 and 300 times coarser than x.
func refinedRatios(ctx context.Context, x series.Series, sampled bool) (ratios []float64) {
	for _, factor := range []int{30, 300} {
		if x.Dt > 120 || len(x.Values) < 64*factor {
			continue
		}
		counters := must(series.Aggregate(ctx, x, factor))
		fine := x.Slice(0, len(counters.Values)*factor)
		var sample series.Series
		if sampled {
			busy := busyStretch(ctx, counters.Values)
			sample = fine.Slice(busy.From*factor, busy.To*factor)
		}
		model := must(fit.Refine(ctx, counters, x.Dt, sample))
		eachGoal(fine, []float64{2, 10}, func(l link.Link, target link.Target) {
			need := must(link.CapacityFor(ctx, must(link.Measured(fine)), l, target, link.Options{}))
			ratios = append(ratios, must(link.CapacityFor(ctx, model, l, target, link.Options{}))/need)
		})
	}
	return ratios
}

// busyStretch returns the 2% of the counters whose load is nearest to the 90th percentile of such stretches.
func busyStretch(ctx context.Context, counters []float64) series.Span {
	length := max(len(counters)/50, 3)
	loads := make([]float64, len(counters)-length+1)
	for i := range loads {
		loads[i] = floats.Sum(counters[i : i+length])
	}
	first := floats.NearestIdx(loads, must(series.Quantiles(ctx, loads, []float64{0.9}))[0])
	return series.Span{From: first, To: first + length}
}
