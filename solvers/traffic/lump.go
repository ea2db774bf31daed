package traffic

import (
	"encoding/binary"

	"github.com/tscript/tscript/solvers/dist"
)

// markovPair is a Markov source as two matrices that add when sources are
// superposed: D0 and D1 of a MAP, or a fluid's generator and its rates on a
// diagonal. The diagonal of the first is not kept up.
type markovPair [2]matrix

func diagonal(v []float64) matrix {
	m := newMatrix(len(v))
	for i, x := range v {
		m[i][i] = x
	}
	return m
}

func fluidOf(p markovPair) (MarkovFluid, bool) {
	rates := make([]float64, len(p[1]))
	for i, row := range p[1] {
		rates[i] = row[i]
	}
	f, err := NewMarkovFluid(p[0].balance(), rates)
	return f, err == nil
}

// phases returns a phase-type law's initial probabilities, a copy of its rates
// between phases, and its rates of leaving.
func phases(d dist.Dist) (initial []float64, rates matrix, exits []float64, ok bool) {
	ph, ok := dist.AsPhaseType(d)
	if !ok || len(ph.Initial()) > MaxStates {
		return nil, nil, nil, false
	}
	return ph.Initial(), ph.Generator(), ph.Exit(), true
}

// beside superposes two sources by the Kronecker sums of their matrices.
func beside(a, b markovPair) (sum markovPair, ok bool) {
	m, n := len(a[0]), len(b[0])
	if m*n > MaxStates {
		return sum, false
	}
	for k := range sum {
		sum[k] = newMatrix(m * n)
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

// lump superposes n copies of a source. Its state is the number of copies in
// each phase, which takes C(n+m-1, n) states for m phases in place of m^n.
func lump(n int, first, second matrix) (all markovPair, ok bool) {
	m, size := len(first), 1.0
	for i := 1; i < m; i++ {
		if size = size * float64(n+i) / float64(i); size > MaxStates {
			return all, false
		}
	}
	states := occupancies(n, m)
	index := make(map[string]int, len(states))
	for i, state := range states {
		index[occupancyKey(state)] = i
	}
	for k, one := range (markovPair{first, second}) {
		all[k] = newMatrix(len(states))
		for s, state := range states {
			for from, count := range state {
				for to := 0; to < m && count > 0; to++ {
					if rate := one[from][to]; rate > 0 {
						state[from]--
						state[to]++
						all[k][s][index[occupancyKey(state)]] += float64(count) * rate
						state[from]++
						state[to]--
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
