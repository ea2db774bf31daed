package erlang

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-300
}

// TestValues holds extreme parameters against testdata/values.py.
func TestValues(t *testing.T) {
	models := map[string]func(p []float64) []float64{
		"loss": func(p []float64) []float64 {
			s := must(Loss(p[0], p[1]))
			return []float64{must(B(p[0], p[1])), s.Carried, s.LastServer, s.PerLoad, s.PerServer, must(Overflow(p[0], p[1])).Peakedness}
		},
		"a": func(p []float64) []float64 {
			w := must(Center{p[1], 1, p[2]}.Solve(p[0]))
			return []float64{w.WaitProbability, w.Abandonment, w.Occupancy, must(w.WaitCCDF(p[3])), must(w.ServiceLevel(p[3]))}
		},
		"engset_delay": func(p []float64) []float64 {
			q := must(EngsetDelay(int(p[0]), int(p[1]), p[2], 1))
			return []float64{q.WaitProbability, q.MeanWait, must(q.WaitCCDF(p[3]))}
		},
		"engset": func(p []float64) []float64 {
			e := must(Engset(int(p[0]), int(p[1]), p[2]))
			return []float64{e.CallCongestion, e.TimeCongestion}
		},
		"equivalent": func(p []float64) []float64 {
			s := must(Overflow(p[0], p[1]))
			e, ipp := must(EquivalentRandom(s, p[2])), must(MatchIPP(s))
			return []float64{e.Blocking, e.TimeCongestion, ipp.Rate, ipp.MeanOn, ipp.MeanOff}
		},
	}
	numbers := func(field string) (values []float64) {
		for word := range strings.FieldsSeq(field) {
			values = append(values, must(strconv.ParseFloat(word, 64)))
		}
		return values
	}
	for line := range strings.Lines(string(must(os.ReadFile("testdata/values.tsv")))) {
		fields := strings.Split(line, "\t")
		got := models[fields[0]](numbers(fields[1]))
		for i, want := range numbers(fields[2]) {
			if !near(got[i], want, 1e-9) {
				t.Errorf("%s(%s)[%d] = %v, want %v", fields[0], fields[1], i, got[i], want)
			}
		}
	}
}
