package markov

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// andersonDepth is the number of steps that are mixed. More save no time.
const andersonDepth = 4

// anderson speeds up an iteration x ← x + change(x). It takes the mix of the latest
// steps whose changes cancel best (Anderson 1965).
type anderson struct {
	// Each pair holds the differences of the changes and of the results of two
	// steps in a row, the latest last. Single precision is enough for differences.
	changes, results [][]float32
	// products holds the inner products of the changes' differences.
	products [][]float64
	// lastChange and lastShift are the latest step's change, and what mixing added.
	lastChange, lastShift []float32
	started               bool
}

func newAnderson(n int) *anderson {
	return &anderson{lastChange: make([]float32, n), lastShift: make([]float32, n)}
}

// forget drops the earlier steps, as when the iteration itself has changed.
func (a *anderson) forget() {
	a.changes, a.results, a.products = nil, nil, nil
	a.started = false
}

// step advances x, given its change.
func (a *anderson) step(x, change []float64) {
	if a.started {
		a.record(change)
	}
	a.started = true
	clear(a.lastShift)
	for i, c := range change {
		a.lastChange[i] = float32(c)
	}
	for k, share := range a.shares() {
		weight := float32(share)
		for i, difference := range a.results[k] {
			a.lastShift[i] -= weight * difference
		}
	}
	floats.Add(x, change)
	for i, shift := range a.lastShift {
		x[i] += float64(shift)
	}
}

func (a *anderson) record(change []float64) {
	var changes, results []float32
	if len(a.changes) < andersonDepth {
		changes, results = make([]float32, len(change)), make([]float32, len(change))
	} else {
		changes, results = a.changes[0], a.results[0]
		a.changes, a.results, a.products = a.changes[1:], a.results[1:], a.products[1:]
		for k, row := range a.products {
			a.products[k] = row[1:]
		}
	}
	for i, c := range change {
		changes[i] = float32(c) - a.lastChange[i]
		results[i] = float32(c) + a.lastShift[i]
	}
	a.changes = append(a.changes, changes)
	a.results = append(a.results, results)
	row := make([]float64, len(a.changes))
	for k, earlier := range a.changes {
		row[k] = dot(earlier, changes)
	}
	a.products = append(a.products, row)
}

// shares solves the least-squares problem by its normal equations.
func (a *anderson) shares() []float64 {
	m := len(a.changes)
	if m == 0 {
		return nil
	}
	system, right := mat.NewSymDense(m, nil), mat.NewVecDense(m, nil)
	for k, row := range a.products {
		for j, product := range row {
			system.SetSym(j, k, product)
		}
		system.SetSym(k, k, row[k]*(1+1e-7))
		right.SetVec(k, dot(a.changes[k], a.lastChange))
	}
	var factors mat.Cholesky
	var shares mat.VecDense
	if !factors.Factorize(system) || factors.SolveVecTo(&shares, right) != nil {
		return nil
	}
	return shares.RawVector().Data
}

func dot(a, b []float32) float64 {
	var sum float64
	for i, v := range a {
		sum += float64(v) * float64(b[i])
	}
	return sum
}
