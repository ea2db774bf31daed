package queue

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

const (
	// maxPhases keeps one product of blocks near a tenth of a second.
	maxPhases = 512
	// mostExactWork bounds the sum of the cubes of the levels' sizes, to a few seconds.
	mostExactWork = 2e9
)

// qbd is MAP/PH/c as a quasi-birth-death process. Its level is the number of
// customers, and its phase pairs that of the arrivals with the state of the crew.
type qbd struct {
	model
	arrivals singly
	crew     crew
	// arriving holds the rates of arrivals of any class. running is 1 on the diagonal
	// for each phase of the arrivals in which time passes.
	arriving, running *mat.Dense
	// moving and departing hold the rates of a crew that is all busy.
	moving, departing *mat.Dense
}

// asQBD returns the queue as a QBD, if it is one that takes at most the given work.
func (m model) asQBD(mostWork float64) (qbd, bool) { return m.qbdOf(m.ClassList(), mostWork) }

// qbdOf is asQBD for the arrivals of the given classes.
func (m model) qbdOf(classes []Class, mostWork float64) (qbd, bool) {
	service, ok := dist.AsPhaseType(m.Service)
	if !ok {
		return qbd{}, false
	}
	q := qbd{model: m, crew: newCrew(service)}
	phases := len(q.crew.exit)
	room := int(maxPhases / ways(m.Servers, phases))
	joint, ok := asMarkovian(classes, room)
	if !ok {
		return qbd{}, false
	}
	q.arrivals, ok = joint.singly(len(classes), room)
	if !ok {
		return qbd{}, false
	}
	size, _ := q.arrivals.silent.Dims()
	var work float64
	for busy := 0; busy < m.Servers && phases > 1; busy++ {
		work += math.Pow(float64(size)*ways(busy, phases), 3)
	}
	if work > mostWork {
		return qbd{}, false
	}
	q.arriving = q.arrivals.all()
	q.running = mat.NewDense(size, size, nil)
	q.running.Copy(dense.Identity(q.arrivals.timed))
	q.moving, q.departing = q.crew.within(m.Servers), q.crew.restarting(m.Servers)
	return q, true
}

// level returns the rates out of level k, if it has room for one more.
func (q qbd) level(k int) markov.Level {
	busy := min(k, q.Servers)
	if len(q.crew.exit) == 1 { // spares building matrices of one entry for thousands of servers
		return markov.Level{Down: dense.Scaled(float64(busy)*q.crew.exit[0], q.running), Within: q.arrivals.silent, Up: q.arriving}
	}
	same := dense.Identity(q.crew.size(busy))
	l := markov.Level{Within: dense.Sum(dense.Kronecker(q.arrivals.silent, same), dense.Kronecker(q.running, q.crew.within(busy)))}
	if k < q.Servers {
		l.Up = dense.Kronecker(q.arriving, q.crew.starting(busy))
	} else {
		l.Up = dense.Kronecker(q.arriving, same)
	}
	if k > q.Servers {
		l.Down = dense.Kronecker(q.running, q.departing)
	} else if k > 0 {
		l.Down = dense.Kronecker(q.running, q.crew.finishing(busy))
	}
	return l
}

// stationary solves the process.
func (q qbd) stationary(ctx context.Context) (markov.QBDLaw, error) {
	repeating := q.level(q.Servers + 1)
	process := markov.QBD{Repeat: q.Servers + 1, Last: q.Places, Level: func(k int) markov.Level {
		l := repeating
		if k <= q.Servers {
			l = q.level(k)
		}
		if k == q.Places && k > 0 { // an arrival that is lost still changes the phase
			l.Within = dense.Sum(l.Within, l.Up)
		}
		return l
	}}
	law, err := process.Solve(ctx)
	if errors.Is(err, markov.ErrUnstable) {
		err = errors.New("the load is too close to the number of servers for the matrix-geometric method")
	}
	return law, err
}

func (q qbd) solve(ctx context.Context) (Result, error) {
	law, err := q.stationary(ctx)
	if err != nil {
		return Result{}, err
	}
	return q.seenBy(law, q.arriving), nil
}

// seenBy returns what the given arrivals see. With a service of several phases they
// must be all arrivals, since the mean wait then comes from Little's law.
func (q qbd) seenBy(law markov.QBDLaw, arrivals *mat.Dense) Result {
	// Rates relative to the largest keep tiny flows from underflowing.
	rates := dense.RowSums(arrivals)
	fastest := floats.Max(rates)
	dense.Divide(rates, fastest)
	timed := dense.RowSums(q.running)
	floats.Scale(1/fastest, timed)
	if q.Places == 0 {
		return q.unlimited(law, rates, timed)
	}
	return q.limited(law, rates, timed)
}

// weighted returns the probabilities of a level, each times the weight of its phase
// of the arrivals, by the state of the crew.
func weighted(level, weights []float64) []float64 {
	return dense.RowTimes(weights, mat.NewDense(len(weights), len(level)/len(weights), level))
}

func total(level, weights []float64) float64 {
	if len(level) == len(weights) {
		return floats.Dot(level, weights)
	}
	return floats.Sum(weighted(level, weights))
}

func (q qbd) limited(law markov.QBDLaw, rates, timed []float64) Result {
	seen := make([]float64, len(law.Levels))
	var queued float64
	for k, level := range law.Levels {
		seen[k] = total(level, rates)
		queued += float64(max(k-q.Servers, 0)) * total(level, timed)
	}
	entering := floats.Sum(seen[:q.Places])
	r := q.fromStates("level_reduction", seen)
	if len(q.crew.exit) > 1 {
		r.MeanWait = queued / entering
		r.waitTail = q.limitedWaitTail(law.Levels[q.Servers:q.Places], rates, entering)
	}
	return r
}

// unlimited serves a queue without a limit, whose probabilities from level c on are
// matrix-geometric: each is the one before times R.
func (q qbd) unlimited(law markov.QBDLaw, rates, timed []float64) Result {
	full := dense.RowTimes(law.Levels[q.Servers], law.Series) // all levels from c on
	free := make([]float64, q.Servers)
	for k := range free {
		free[k] = total(law.Levels[k], rates)
	}
	waiting := total(full, rates)
	flow := floats.Sum(free) + waiting
	floats.Scale(1/flow, free)
	floats.Scale(1/flow, full)
	r := Result{Method: "matrix_geometric", admitted: 1, WaitProbability: waiting / flow}
	// Each level from c on counts once for every departure that an arrival there awaits.
	awaited := dense.RowTimes(full, law.Series)
	if len(q.crew.exit) == 1 {
		r.MeanWait = total(awaited, rates) / q.drain()
	} else {
		r.MeanWait = total(dense.RowTimes(awaited, law.Ratio), timed)
	}
	r.waitTail = q.unlimitedWaitTail(full, law.Ratio, rates)
	r.states = func(ctx context.Context) ([]float64, error) {
		states, level := append([]float64(nil), free...), law.Levels[q.Servers]
		for rest := waiting / flow; rest > negligibleRest && len(states) <= q.Servers+longestListed && ctx.Err() == nil; {
			p := total(level, rates) / flow
			states = append(states, p)
			rest -= p
			level = dense.RowTimes(level, law.Ratio)
		}
		return states, ctx.Err()
	}
	return r
}
