package erlang

import (
	"testing"

	"github.com/tscript/tscript/solvers/job"
)

func TestApproximationsInTheirRanges(t *testing.T) {
	ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { t.Error(m) }})
	for _, c := range []struct {
		method          string
		x, a, tolerance float64
	}{
		{"light_traffic", 30, 5, 1e-12},
		{"medium_traffic", 10000, 10150, 1e-6},
		{"medium_traffic", 10000, 9950, 1e-6},
		{"heavy_traffic", 1000, 2000, 1e-7},
		{"series", 5.5, 60, 1e-12},
		{"series", 8, 2, 1e-12},
		{"interpolation", 10.5, 7, 1e-3},
	} {
		if got, want := must(ApproximateB(ctx, c.x, c.a, c.method)), must(B(c.x, c.a)); !near(got, want, c.tolerance) {
			t.Errorf("%+v: %v, want %v", c, got, want)
		}
	}
	exact := must(Loss(20, 15))
	if got := must(ApproximateSlope(ctx, 20, 15, "euler_maclaurin")); !near(got, exact.PerServer, 1e-3) {
		t.Errorf("Euler-Maclaurin slope %v, want %v", got, exact.PerServer)
	}
	if got := must(ApproximateSlope(ctx, 20, 15, "bound")); got > exact.PerServer || got < 1.1*exact.PerServer {
		t.Errorf("bound %v on the slope %v", got, exact.PerServer)
	}
	if got := must(OfferedLoad(20, exact.Carried, "bound")); got < 15 || got > 17 {
		t.Errorf("bound %v on the load 15", got)
	}
}
