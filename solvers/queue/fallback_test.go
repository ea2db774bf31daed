package queue

import (
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
)

func TestPhaseFitKeepsTheMoments(t *testing.T) {
	for name, moments := range map[string]float64{"uniform 0 2": 2, "lognormal 0 0.4": 2, "lognormal 0 1.2": 3, "gamma 0.3 2": 3} {
		fit, ok := phaseFit(t.Context(), law(name), 64)
		for k := 1.0; k <= moments; k++ {
			if !ok || !near(fit.Moment(k), law(name).Moment(k), 1e-9) {
				t.Errorf("%s: moment %v of the fit %v differs", name, k, fit)
			}
		}
	}
}

// Queues that have an exact answer show how close the rescaling comes.
func TestScaledExponentialAgainstExactAnswers(t *testing.T) {
	for _, s := range []Spec{
		{Gaps: exponentialMean(0.115), Service: law("deterministic 1"), Servers: 10},
		{Gaps: exponentialMean(0.115), Service: twoHumps(1), Servers: 10},
		{Gaps: twoHumps(0.115), Service: erlangMean(2, 1), Servers: 10, Places: 25},
		{Source: bursty(1.4), Service: twoHumps(1), Servers: 2, Places: 20},
	} {
		got, want := must(newModel(s).scaled(t.Context())), must(Solve(t.Context(), s))
		if !near(got.MeanWait, want.MeanWait, 0.1) || !near(got.Blocking, want.Blocking, 0.2) {
			t.Errorf("%v: got %v and %v, want %v and %v", s, got.MeanWait, got.Blocking, want.MeanWait, want.Blocking)
		}
	}
}

func TestSearchWarnsOnceOfAnApproximation(t *testing.T) {
	var warnings []string
	ctx := job.With(t.Context(), job.Hooks{Warn: func(message string) { warnings = append(warnings, message) }})
	s := Spec{Gaps: exponentialMean(0.01), Service: law("lomax 2.5 1.5"), Servers: 110}
	must(Load(ctx, s, Target{Measure: MeanWait, Limit: 0.05}))
	if len(warnings) != 1 || !strings.Contains(warnings[0], "scaled_exponential") {
		t.Errorf("the warnings are %q", warnings)
	}
}
