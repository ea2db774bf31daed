package erlang

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// ApproximateB returns [B] by a named method, for x servers and load a. The expansions
// are those of Jagerman (1974):
//
//   - "exact" is B itself.
//   - "light_traffic" is the Poisson weight e^-a a^x/Γ(x+1), for a well below x.
//   - "medium_traffic" is three terms in powers of 1/√x, for a within a few √x of x.
//   - "heavy_traffic" is three terms in powers of 1/x, for a well above x.
//   - "series" is 1/B ~ Σ x(x-1)...(x-j+1)/a^j up to its smallest term, for large a.
//   - "interpolation" is a parabola through log B at three whole numbers of servers.
//
// It warns when the result is off by more than 1%, and fails when it is no
// probability.
func ApproximateB(ctx context.Context, servers, load float64, method string) (float64, error) {
	exact, err := B(servers, load)
	if err != nil {
		return 0, err
	}
	var formula func(x, a float64) float64
	switch method {
	case "exact":
		return exact, nil
	case "light_traffic":
		formula = func(x, a float64) float64 { return math.Exp(numeric.LogPoisson(x, a)) }
	case "medium_traffic":
		formula = mediumTraffic
	case "heavy_traffic":
		formula = heavyTraffic
	case "series":
		formula = descendingSeries
	case "interpolation":
		formula = interpolation
	default:
		return 0, fmt.Errorf("method is %q; it must be exact, light_traffic, medium_traffic, heavy_traffic, series or interpolation", method)
	}
	if servers == 0 || load == 0 {
		return exact, nil
	}
	b := formula(servers, load)
	if !(b >= 0 && b <= 1) {
		return 0, fmt.Errorf("method %q does not apply to %v servers at load %v; the exact blocking is %.6g", method, servers, load, exact)
	}
	warnIfOff(ctx, method, b, exact)
	return b, nil
}

func warnIfOff(ctx context.Context, method string, got, exact float64) {
	if math.Abs(got-exact) > 0.01*math.Abs(exact) {
		job.Warn(ctx, "method %q is outside its range here: it gives %.6g, and the exact value is %.6g", method, got, exact)
	}
}

// mediumTraffic expands 1/B at the load x + c√x.
func mediumTraffic(x, a float64) float64 {
	root := math.Sqrt(x)
	c := (a - x) / root
	c2 := c * c
	a0 := numeric.MillsRatio(c)
	a1 := (2 + c2 - c2*c*a0) / 3
	a2 := c*(1.0/12-c2*(7.0/36+c2/18)) + (c2*c2*(c2/18+0.25)+1.0/12)*a0
	return 1 / (a0*root + a1 + a2/root)
}

// heavyTraffic expands 1/B at a fixed load per server above 1.
func heavyTraffic(x, a float64) float64 {
	if a <= x {
		return math.NaN()
	}
	e := x / (a - x) // 1/(c-1), with c the load per server
	step := e * e / x
	return 1 / ((1 + e) * (1 - step + step*e*(2+3*e)/x))
}

// descendingSeries is exact for whole x, and asymptotic otherwise.
func descendingSeries(x, a float64) float64 {
	const maxTerms = 1e6
	sum, term := 1.0, 1.0
	for j := 0.0; math.Abs(term) > 1e-17*sum && j-x < a; j++ {
		if j > maxTerms {
			return math.NaN()
		}
		term *= (x - j) / a
		sum += term
	}
	return 1 / sum
}

func interpolation(x, a float64) float64 {
	n, f := math.Modf(x)
	first := offer(n, a).logBlocked()
	second := offer(n+1, a).logBlocked()
	third := offer(n+2, a).logBlocked()
	return math.Exp(first + f*(second-first) + f*(1-f)/2*(2*second-first-third))
}

// ApproximateSlope returns ∂B/∂x by a named method (Jagerman 1984). With
// α = (x+1)/a + B:
//
//   - "exact" is the PerServer of [Loss].
//   - "bound" is Jensen's lower bound, -B log α.
//   - "euler_maclaurin" is -B (log α - 1/(2aα)) / (1 - B/(2α)).
//
// It warns when the result is off by more than 1%, unless it is the bound.
func ApproximateSlope(ctx context.Context, servers, load float64, method string) (float64, error) {
	s, err := Loss(servers, load)
	if err != nil || method == "exact" {
		return s.PerServer, err
	}
	if err := check.Positive("load", load); err != nil {
		return 0, err
	}
	scaled := servers + 1 + s.Lost // aα
	logAlpha := logs.Ratio(scaled, load)
	if s.Blocking > 0.5 {
		logAlpha = math.Log1p((1 + offer(servers, load).idle) / load)
	}
	switch method {
	case "bound":
		return -s.Blocking * logAlpha, nil
	case "euler_maclaurin":
		slope := -s.Blocking * (logAlpha - 0.5/scaled) / (1 - 0.5*s.Lost/scaled)
		warnIfOff(ctx, method, slope, s.PerServer)
		return slope, nil
	}
	return 0, fmt.Errorf("method is %q; it must be exact, bound or euler_maclaurin", method)
}

// OfferedLoad returns the load at which the servers carry the given load, as
// when only the carried load was measured. The method is "exact", or "bound"
// for the quick upper bound c(1 + c/(x(x-c))) at carried load c.
func OfferedLoad(servers, carried float64, method string) (float64, error) {
	err := check.First(check.OpenClosed("servers", servers, 0, maxServers), check.ClosedOpen("carried", carried, 0, servers))
	switch {
	case err != nil:
		return 0, err
	case method == "bound":
		return carried * (1 + carried/(servers*(servers-carried))), nil
	case method != "exact":
		return 0, fmt.Errorf("method is %q; it must be exact or bound", method)
	case carried < 1e-300:
		return carried, nil
	}
	return numeric.RootPositive(func(a float64) float64 {
		g := offer(servers, a)
		if carried > servers/2 {
			return servers - carried - g.idle
		}
		return a*g.admitted - carried
	}, carried)
}
