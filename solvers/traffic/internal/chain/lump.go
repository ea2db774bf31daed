package chain

import (
	"encoding/binary"

	"github.com/tscript/tscript/solvers/dist"
)

// Pair is a Markov source as two matrices that add when sources are
// superposed: D0 and D1 of a MAP, or a fluid's generator and its rates on a
// diagonal. The diagonal of the first is not kept up.
type Pair [2]Matrix

// Diagonal returns the matrix with v on its diagonal.
func Diagonal(v []float64) Matrix {
	m := NewMatrix(len(v))
	for i, x := range v {
		m[i][i] = x
	}
	return m
}

// Phases returns a phase-type law's initial probabilities, a copy of its rates
// between phases, and its rates of leaving.
func Phases(d dist.Dist) (initial []float64, rates Matrix, exits []float64, ok bool) {
	ph, ok := dist.AsPhaseType(d)
	if !ok || len(ph.Initial()) > MaxStates {
		return nil, nil, nil, false
	}
	return ph.Initial(), ph.Generator(), ph.Exit(), true
}

// Beside superposes two sources by the Kronecker sums of their matrices
// (Fischer and Meier-Hellstern 1993), unless that takes over [MaxStates] states.
func Beside(a, b Pair) (sum Pair, ok bool) {
	m, n := len(a[0]), len(b[0])
	if m*n > MaxStates {
		return sum, false
	}
	for k := range sum {
		sum[k] = NewMatrix(m * n)
		for state, row := range sum[k] {
			i, j := state/n, state%n
			copy(row[i*n:], b[k][j])
			for to, rate := range a[k][i] {
				row[to*n+j] += rate
			}
		}
	}
	return sum, true
}

// Lump superposes n copies of a source. Its state is the number of copies in
// each phase, which takes C(n+m-1, n) states for m phases in place of m^n.
func Lump(n int, first, second Matrix) (all Pair, ok bool) {
	m, size := len(first), 1.0
	for i := 1; i < m; i++ {
		size = size * float64(n+i) / float64(i)
		if size > MaxStates {
			return all, false
		}
	}
	states := occupancies(n, m)
	index := make(map[string]int, len(states))
	for i, state := range states {
		index[occupancyKey(state)] = i
	}
	// afterMove is the number of the state in which one copy has changed its phase.
	afterMove := func(state []int, from, to int) int {
		state[from]--
		state[to]++
		next := index[occupancyKey(state)]
		state[from]++
		state[to]--
		return next
	}
	for k, one := range (Pair{first, second}) {
		all[k] = NewMatrix(len(states))
		for s, state := range states {
			for from, count := range state {
				for to := 0; to < m && count > 0; to++ {
					if one[from][to] > 0 {
						all[k][s][afterMove(state, from, to)] += float64(count) * one[from][to]
					}
				}
			}
		}
	}
	return all, true
}

// occupancies lists the ways to put n copies into m phases, from all in the
// first to all in the last.
func occupancies(n, m int) [][]int {
	var states [][]int
	state := make([]int, m)
	var place func(phase, left int)
	place = func(phase, left int) {
		if phase == m-1 || left == 0 {
			state[phase] = left
			states = append(states, append([]int(nil), state...))
			state[phase] = 0
			return
		}
		for k := left; k >= 0; k-- {
			state[phase] = k
			place(phase+1, left-k)
		}
	}
	place(0, n)
	return states
}

func occupancyKey(state []int) string {
	var key []byte
	for phase, count := range state {
		if count > 0 {
			key = binary.AppendVarint(binary.AppendVarint(key, int64(phase)), int64(count))
		}
	}
	return string(key)
}
