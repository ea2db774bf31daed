package queue

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// SolveIPP returns the steady state of exponential servers with unlimited room
// to wait, offered an interrupted Poisson process. With [erlang.MatchIPP] it
// gives the waits of traffic known only by its load and peakedness. A process
// that is never off is Poisson.
func SolveIPP(ctx context.Context, p erlang.IPP, servers int, serviceTime float64) (Result, error) {
	_, unstable := erlang.C(float64(servers), p.Rate/(1+p.MeanOff/p.MeanOn)*(1+2e-14))
	if err := check.First(check.Positive("service_time", serviceTime), check.Count("servers", servers, 1), unstable); err != nil {
		return Result{}, err
	}
	service, err := dist.NewExponential(1 / serviceTime)
	if err != nil {
		return Result{}, err
	}
	s := Spec{Service: service, Servers: servers}
	if p.Rate == 0 {
		return model{Spec: s, mean: serviceTime}.complete(Result{Method: "no_contention", admitted: 1, states: listed([]float64{1})}), nil
	}
	rate, pause, resume := p.Rate/serviceTime, 1/(p.MeanOn*serviceTime), 1/(p.MeanOff*serviceTime)
	if p.MeanOff == 0 {
		s.Gaps, err = dist.NewExponential(rate)
	} else {
		s.Source, err = traffic.NewMMPP([][]float64{{-pause, pause}, {resume, -resume}}, []float64{rate, 0})
	}
	if err != nil {
		return Result{}, err
	}
	return Solve(ctx, s)
}
