package fit_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func measuredSeries(t *testing.T, name string) series.Series {
	t.Helper()
	s := series.Series{Dt: 1}
	for _, field := range strings.Fields(string(sure(os.ReadFile(testenv.Shared(t, "data/series/"+name))))) {
		s.Values = append(s.Values, sure(strconv.ParseFloat(field, 64)))
	}
	return s
}

func TestFARIMAOfTheNileIsThePublishedOne(t *testing.T) {
	got := sure(fit.FARIMA(t.Context(), measuredSeries(t, "NileMin.txt"), fit.OrderOptions{}))
	wantList(t, got, "ar", nil, 0)
	wantList(t, got, "ma", nil, 0)
	wantNear(t, "H", sure(got.Hurst()), 0.899, 0.01)
}

func TestMeasuredTrafficIsMatchedOrWarnedOf(t *testing.T) {
	for _, file := range []string{"ethernetTraffic.txt", "videoVBR.txt"} {
		s := measuredSeries(t, file)
		for name, f := range sourceFits() {
			ctx, heard := hearing(t)
			model := sure(f(ctx, s)).(traffic.Source)
			wantNear(t, name+": mean", model.Mean(), s.Rate(), 1e-9)
			if q := sure(fit.JudgeSource(ctx, s, model)); math.Abs(math.Log2(q.WorstRatio)) > 1 && *heard == "" {
				t.Errorf("%s of %s has %g times the variance, without a warning", name, file, q.WorstRatio)
			}
		}
	}
}
