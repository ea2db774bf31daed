package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/logs"
)

// LossSystem describes a group that loses the Poisson calls it blocks.
type LossSystem struct {
	Blocking    float64
	Carried     float64 // mean number of busy servers
	Lost        float64 // the load that overflows
	Utilization float64 // carried load per server
	Variance    float64 // of the number of busy servers
	// LastServer is the load on the last server of an ordered hunt,
	// a(B(x-1, a) - B(x, a)).
	LastServer float64
	// PerLoad and PerServer are the partial derivatives of Blocking.
	PerLoad, PerServer float64
}

// Loss solves the system behind [B].
func Loss(servers, load float64) (LossSystem, error) {
	if err := checkGroup(servers, load); err != nil {
		return LossSystem{}, err
	}
	g := offer(servers, load)
	s := LossSystem{Blocking: g.blocked, Carried: load * g.admitted, Lost: load * g.blocked, Variance: g.variance}
	if load == 0 {
		s.PerLoad, s.PerServer = slopesAtNoLoad(servers)
		return s, nil
	}
	if servers > 0 {
		s.Utilization = min(s.Carried/servers, 1)
		s.LastServer = min(math.Exp(math.Log(g.idle)-g.logOdds), 1)
		s.PerLoad = math.Exp(g.logBlocked()-math.Log(load)) * g.idle
	}
	slope, err := logSlope(servers, load)
	s.PerServer = -g.blocked * slope
	return s, err
}

// slopesAtNoLoad returns the limits of the derivatives, from B ~ a^x/Γ(x+1).
func slopesAtNoLoad(x float64) (perLoad, perServer float64) {
	switch {
	case x == 0:
		return 0, math.Inf(-1)
	case x < 1:
		return math.Inf(1), 0
	case x == 1:
		return 1, 0
	}
	return 0, 0
}

// logSlope returns -∂log B/∂x. It is the mean of v = log(1 + y/a) under
// Fortet's integrand, which in v is exp((x+1)v - a e^v).
func logSlope(x, a float64) (float64, error) {
	top := max(a, x+1)
	peak, fall := logs.Ratio(top, a), top-(x+1)
	h := hump{
		log:   func(s float64) float64 { return -fall*s - top*expm1mx(s) },
		from:  -peak,
		width: 1 / (fall + math.Sqrt(top)),
	}
	// In units of the width, so that a huge load does not underflow.
	mean, err := h.mean(func(s float64) float64 { return (peak + s) / h.width })
	return mean * h.width, err
}
