package queue

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// maxPhases keeps one product of blocks near a tenth of a second.
const maxPhases = 512

// qbd is a queue as a quasi-birth-death process. Its level is the number of
// customers, and its phase pairs those of the arrivals and of the service. An
// empty queue holds the phase in which the next service will start. The blocks
// hold rates; their diagonals within a level are implied.
type qbd struct {
	model
	up, down        *mat.Dense // down is for one busy server
	idle, busy      *mat.Dense // moves within level 0, and within the others
	initial, finish []float64  // of a service, by phase
	moves           *mat.Dense // the generator of a service
	recurrent       int        // a phase that level 0 keeps returning to
}

// asQBD returns the queue as a QBD, if it is MAP/PH/1 or MAP/M/c.
func (m model) asQBD() (qbd, bool) {
	source := m.Source
	if source == nil {
		var err error
		if source, err = traffic.NewRenewal(m.Gaps); err != nil {
			return qbd{}, false
		}
	}
	arrivals, markovian := traffic.AsMAP(source)
	service, phased := dist.AsPhaseType(m.Service)
	if !markovian || !phased {
		return qbd{}, false
	}
	q := qbd{model: m, initial: service.Initial(), finish: service.Exit()}
	a, p := len(arrivals.Stationary()), len(q.initial)
	if a*p > maxPhases || p > 1 && m.Servers > 1 {
		return qbd{}, false
	}
	q.moves = fromRows(service.Generator())
	restart := dense.Product(mat.NewDense(p, 1, q.finish), mat.NewDense(1, p, q.initial))
	q.up, q.down = kronecker(fromRows(arrivals.D1()), identity(p)), kronecker(identity(a), restart)
	q.idle = kronecker(fromRows(arrivals.D0()), identity(p))
	q.busy = sum(q.idle, kronecker(identity(a), q.moves))
	q.recurrent = floats.MaxIdx(arrivals.Stationary())*p + floats.MaxIdx(q.initial)
	return q, true
}

// downFrom returns the rates from level k to the one below.
func (q qbd) downFrom(k int) *mat.Dense { return scaled(float64(min(k, q.Servers)), q.down) }

// levels returns the weights of the phases at levels 0 to top, by linear level
// reduction. returns holds the rates at which an arrival at the top level leads
// back to it, in each phase.
func (q qbd) levels(ctx context.Context, top int, returns *mat.Dense) ([][]float64, error) {
	d, _ := q.up.Dims()
	if err := job.Reserve(ctx, float64(top)*float64(d*d+d+16)); err != nil {
		return nil, err
	}
	// ratios[k] takes the weights of level k-1 to those of level k.
	ratios := make([]*mat.Dense, top+1)
	for k := top; k > 0; k-- {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if k >= q.Servers && k+2 <= top && alike(ratios[k+1], ratios[k+2]) {
			ratios[k] = ratios[k+1]
			continue
		}
		job.Progress(ctx, "level reduction", 1-float64(k)/float64(top))
		down := q.downFrom(k)
		ratios[k] = dense.Product(q.up, occupancy(sum(q.busy, returns), rowSums(down)))
		returns = dense.Product(ratios[k], down)
	}
	// The time spent in each phase between two visits to one phase is in
	// proportion to its stationary probability.
	exit := make([]float64, d)
	exit[q.recurrent] = q.rate
	weights := [][]float64{occupancy(sum(q.idle, returns), exit).RawRowView(q.recurrent)}

	// Each level has its own binary exponent until the largest is known.
	exponents := make([]int, top+1)
	for k := 1; k <= top; k++ {
		if k%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		w := rowTimes(weights[k-1], ratios[k])
		_, e := math.Frexp(floats.Sum(w))
		floats.Scale(math.Ldexp(1, -e), w)
		weights, exponents[k] = append(weights, w), exponents[k-1]+e
	}
	largest := slices.Max(exponents)
	for k, w := range weights {
		floats.Scale(math.Ldexp(resetWeight, exponents[k]-largest), w)
	}
	return weights, nil
}

// solveLimited solves the queue with finitely many places.
func (q qbd) solveLimited(ctx context.Context) (Result, error) {
	weights, err := q.levels(ctx, q.Places, q.up)
	if err != nil {
		return Result{}, err
	}
	arriving := rowSums(q.up)
	seen := make([]float64, len(weights))
	var queued float64
	for k, w := range weights {
		seen[k] = floats.Dot(w, arriving)
		queued += float64(max(k-q.Servers, 0)) * floats.Sum(w)
	}
	entering := floats.Sum(seen[:q.Places])
	r := q.fromStates("level_reduction", seen)
	if len(q.initial) > 1 {
		r.MeanWait = queued / entering // Little's law
		r.waitTail = func(ctx context.Context, t float64) (float64, error) {
			p, err := q.limitedWaitTail(ctx, weights[1:q.Places], t)
			return p / entering, err
		}
	}
	return r, nil
}

// solveUnlimited solves the queue without a limit, where the weights from level
// c on are matrix-geometric: each is the one before times R.
func (q qbd) solveUnlimited(ctx context.Context) (Result, error) {
	down := q.downFrom(q.Servers)
	passage, err := firstPassage(ctx, q.up, q.busy, down)
	if err != nil {
		return Result{}, err
	}
	returns := dense.Product(q.up, passage)
	weights, err := q.levels(ctx, q.Servers, returns)
	if err != nil {
		return Result{}, err
	}
	ratio := dense.Product(q.up, occupancy(sum(q.busy, returns), rowSums(down)))
	series, err := powerSum(ctx, ratio)
	if err != nil {
		return Result{}, err
	}
	arriving, w := rowSums(q.up), weights[q.Servers]
	full := rowTimes(w, series) // all levels from c on
	states := make([]float64, q.Servers)
	for k := range states {
		states[k] = floats.Dot(weights[k], arriving)
	}
	waiting := floats.Dot(full, arriving)
	total := floats.Sum(states) + waiting
	floats.Scale(1/total, states)
	for rest := waiting; rest > negligibleRest*total && len(states) <= q.Servers+longestListed; w = rowTimes(w, ratio) {
		if err := ctx.Err(); err != nil {
			return Result{}, err
		}
		states = append(states, floats.Dot(w, arriving)/total)
		rest -= floats.Dot(w, arriving)
	}
	floats.Scale(1/total, full)
	return Result{
		Method: "matrix_geometric", admitted: 1, WaitProbability: waiting / total,
		MeanWait: floats.Sum(rowTimes(rowTimes(full, ratio), series)), // Little's law
		states:   listed(states),
		waitTail: func(ctx context.Context, t float64) (float64, error) { return q.unlimitedWaitTail(ctx, full, ratio, t) },
	}, nil
}
