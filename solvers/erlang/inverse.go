package erlang

import (
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// slack is the relative amount by which rounding may make a design miss a
// target that it meets exactly.
const slack = 1e-12

// Servers returns the fewest whole servers at which [B] does not exceed
// blocking. No load needs no servers.
func Servers(load, blocking float64) (float64, error) {
	x, err := FractionalServers(load, blocking)
	if err != nil || x == 0 {
		return 0, err
	}
	n := math.Round(x)
	if n > 0 && math.Abs(x-n) <= 1e-14*n+slack {
		return n, nil
	}
	return math.Ceil(x), nil
}

// FractionalServers returns the real number of servers at which [B] equals
// blocking.
func FractionalServers(load, blocking float64) (float64, error) {
	err := check.First(check.Closed("load", load, 0, maxServers/2), check.OpenClosed("blocking", blocking, 0, 1))
	if err != nil || load == 0 || blocking == 1 {
		return 0, err
	}
	want := logOdds(blocking)
	return numeric.RootPositive(func(x float64) float64 { return offer(x, load).logOdds - want }, load*(1-blocking)+1)
}

// Load returns the offered load at which [B] equals blocking.
func Load(servers, blocking float64) (float64, error) {
	err := check.First(check.OpenClosed("servers", servers, 0, maxServers), check.ClosedOpen("blocking", blocking, 0, 1))
	if err != nil || blocking == 0 {
		return 0, err
	}
	want := logOdds(blocking)
	miss := func(a float64) float64 { return want - offer(servers, a).logOdds }
	if miss(1e-307) > 0 {
		return 0, fmt.Errorf("servers is %v; so few block more than %v of any load above 1e-307", servers, blocking)
	}
	return numeric.RootPositive(miss, servers/(1-blocking))
}

// logOdds returns the log odds that a call is admitted.
func logOdds(blocking float64) float64 { return math.Log1p(-blocking) - math.Log(blocking) }
