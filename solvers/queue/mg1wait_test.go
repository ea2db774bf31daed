package queue

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

// Erlang's formula for M/D/1 is P(W ≤ t) = (1-ρ) Σ (ρ(k-t))^k e^(-ρ(k-t)) / k!.
func TestWaitTailOfMD1(t *testing.T) {
	const rho = 0.8
	for _, at := range []float64{0.3, 1, 2.5, 7} {
		want := 1.0
		for k := 0.0; k <= at; k++ {
			want -= (1 - rho) * math.Pow(rho*(k-at), k) * math.Exp(-rho*(k-at)) / math.Gamma(k+1)
		}
		for _, places := range []int{0, 200} {
			r := must(Solve(t.Context(), Spec{Gaps: exponentialMean(1 / rho), Service: law("deterministic 1"), Servers: 1, Places: places}))
			if got := must(r.WaitCCDF(t.Context(), at)); !near(got, want, 1e-7) {
				t.Errorf("places %d: P(W > %v) = %v, want %v", places, at, got, want)
			}
		}
	}
}

func TestWaitTailAgainstSimulation(t *testing.T) {
	const customers, at = 400_000, 2.2
	for _, service := range []string{"lomax 1.5 0.5", "deterministic 0.9", "empirical 0.25 0.5 3", "uniform 0.5 1.5"} {
		s := Spec{Gaps: exponentialMean(1), Service: law(service), Servers: 1, Places: 4}
		r := rng.New(1)
		var now, late float64
		var leaving [4]float64 // when the last four admitted customers leave
		for n := 0; n < customers; {
			if now += r.Exp(); now >= leaving[n%4] {
				start := max(now, leaving[(n+3)%4])
				if start-now > at {
					late++
				}
				leaving[n%4] = start + s.Service.Rand(r)
				n++
			}
		}
		if got := must(must(Solve(t.Context(), s)).WaitCCDF(t.Context(), at)); math.Abs(got-late/customers) > 0.004 {
			t.Errorf("%v: %v, simulated %v", s, got, late/customers)
		}
	}
}
