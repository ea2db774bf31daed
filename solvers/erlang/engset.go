package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
)

// maxSources bounds the time of engsetLogOdds to a few milliseconds.
const maxSources = 1e9

// EngsetLoss describes a group that loses calls from finitely many sources.
type EngsetLoss struct {
	CallCongestion float64 // share of calls lost
	TimeCongestion float64 // share of time with every server busy
	Offered        float64 // call attempts per mean holding time
	Carried        float64
}

// Engset solves the loss model in which each source, while it is idle, makes
// idleLoad call attempts per mean holding time. The number of busy servers is a
// truncated binomial, and a caller sees the system of the other sources (Engset 1918).
func Engset(sources, servers int, idleLoad float64) (EngsetLoss, error) {
	err := check.First(checkSources(sources, servers, 0), check.Closed("idle_load", idleLoad, 0, 1e100))
	if err != nil {
		return EngsetLoss{}, err
	}
	n, c := float64(sources), float64(servers)
	odds := engsetLogOdds(n-1, c, idleLoad)
	admitted := logs.Logistic(odds)
	offered := n * idleLoad / (1 + idleLoad*admitted)
	return EngsetLoss{
		CallCongestion: logs.Logistic(-odds),
		TimeCongestion: logs.Logistic(-engsetLogOdds(n, c, idleLoad)),
		Offered:        offered,
		Carried:        offered * admitted,
	}, nil
}

func checkSources(sources, servers, fewestServers int) error {
	return check.First(check.Closed("sources", float64(sources), 1, maxSources), check.Count("servers", servers, fewestServers))
}

// engsetLogOdds returns the log of the weight of the states with a free server,
// relative to the state with all c busy. The weights are log-concave, so the
// sum converges or overflows within a multiple of √c terms.
func engsetLogOdds(n, c, idleLoad float64) float64 {
	if c > n {
		return math.Inf(1)
	}
	sum, term := 0.0, 1.0
	for k := c; k > 0 && term > 1e-20*sum; k-- {
		term *= k / ((n - k + 1) * idleLoad)
		sum += term
	}
	return math.Log(sum)
}

// EngsetQueue describes a group whose finitely many sources wait for a server:
// the machine repair model (Palm 1947).
type EngsetQueue struct {
	WaitProbability float64
	MeanWait        float64
	MeanSojourn     float64
	MeanInSystem    float64
	Throughput      float64 // requests per unit of time
	Utilization     float64

	others float64 // the most requests that can wait ahead of a new one
	spare  float64 // the servers' joint rate over one source's rate
	rate   float64 // the servers' joint rate
}

// EngsetDelay solves the delay model in which each idle source makes requests
// at requestRate, and service is exponential with mean serviceTime.
//
// Once every server is busy, the idle sources behave as the busy servers of an
// Erlang loss system that is offered the service completions, which gives the
// queue in closed form.
func EngsetDelay(sources, servers int, requestRate, serviceTime float64) (EngsetQueue, error) {
	idleLoad := requestRate * serviceTime
	err := check.First(checkSources(sources, servers, 1), check.NonNegative("request_rate", requestRate),
		check.Closed("service_time", serviceTime, 1e-280, 1e280), check.Closed("request_rate * service_time", idleLoad, 0, 1e100))
	if err != nil {
		return EngsetQueue{}, err
	}
	n, c := float64(sources), float64(servers)
	q := EngsetQueue{others: n - 1 - c, spare: c / idleLoad, rate: c / serviceTime}
	if q.others >= 0 && !math.IsInf(q.spare, 1) {
		mirror := offer(q.others, q.spare)
		q.WaitProbability = logs.Logistic(-mirror.logBlocked() - engsetLogOdds(n-1, c, idleLoad))
		q.MeanWait = q.WaitProbability * (1 + mirror.idle) / q.rate
	}
	q.MeanSojourn = q.MeanWait + serviceTime
	q.Throughput = n * requestRate / (1 + requestRate*q.MeanSojourn)
	q.MeanInSystem = q.Throughput * q.MeanSojourn
	q.Utilization = min(q.Throughput/q.rate, 1)
	return q, nil
}

// WaitCCDF returns the chance that a request waits longer than t. Given that it
// waits, that is a ratio of two Poisson distribution functions.
func (q EngsetQueue) WaitCCDF(t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil || q.WaitProbability == 0 {
		return 0, err
	}
	served := q.rate * t
	var logTail float64
	later := q.spare + served
	switch {
	case math.IsInf(later, 1):
		return 0, nil
	case q.spare > q.others:
		// Both functions are tiny: take their Poisson weights' ratio directly.
		logTail = q.others*math.Log1p(served/q.spare) - served +
			offer(q.others, q.spare).logBlocked() - offer(q.others, later).logBlocked()
	default:
		logTail = numeric.LogGammaQ(q.others+1, later) - numeric.LogGammaQ(q.others+1, q.spare)
	}
	return q.WaitProbability * math.Exp(min(logTail, 0)), nil
}
