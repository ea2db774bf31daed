package queue

import (
	"context"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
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

func exponentialMean(mean float64) dist.Dist { return must(dist.NewExponential(1 / mean)) }

func numbers(text string) (values []float64) {
	for word := range strings.FieldsSeq(text) {
		values = append(values, must(strconv.ParseFloat(word, 64)))
	}
	return values
}

// law reads a family and the arguments of its constructor.
func law(text string) dist.Dist {
	family, rest, _ := strings.Cut(text, " ")
	p := numbers(rest)
	switch family {
	case "lomax":
		return must(dist.NewLomax(p[0], p[1]))
	case "pareto":
		return must(dist.NewPareto(p[0], p[1]))
	case "gamma":
		return must(dist.NewGamma(p[0], p[1]))
	case "lognormal":
		return must(dist.NewLognormal(p[0], p[1]))
	case "uniform":
		return must(dist.NewUniform(p[0], p[1]))
	case "deterministic":
		return must(dist.NewDeterministic(p[0]))
	}
	return must(dist.NewEmpirical(context.Background(), p, nil))
}

// TestValues holds extreme parameters against testdata/values.py. The other law
// of each queue is exponential with mean 1.
func TestValues(t *testing.T) {
	for line := range strings.Lines(string(must(os.ReadFile("testdata/values.tsv")))) {
		f := strings.Split(line, "\t")
		s := Spec{Gaps: law(f[1]), Service: exponentialMean(1), Servers: must(strconv.Atoi(f[2])), Places: must(strconv.Atoi(f[3]))}
		if f[0] == "service" {
			s.Gaps, s.Service = s.Service, s.Gaps
		}
		r, err := Solve(t.Context(), s)
		if err != nil {
			t.Errorf("%v: %v", s, err)
			continue
		}
		got := []float64{r.Blocking, r.MeanWait, must(r.ArrivalStates(t.Context()))[0]}
		for i, want := range numbers(f[4]) {
			if !near(got[i], want, 1e-8) {
				t.Errorf("%v: %s is %v, want %v", s, []string{"blocking", "mean wait", "state 0"}[i], got[i], want)
			}
		}
	}
}
