package workload

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/numeric"
)

// Moments returns E[Q], E[Q²] and E[Q³]. They are not sound where states last
// far longer than the backlog does, since the rounding in κ then grows with that ratio.
func (q *Queue) Moments() (raw [3]float64, sound bool) {
	raw = q.momentsAt(q.idle)
	for k, v := range q.momentsAt(q.nudgedIdle()) {
		if v != raw[k] && !(math.Abs(v-raw[k]) <= 1e-8*raw[k]) {
			return raw, false
		}
	}
	return raw, true
}

// nudgedIdle returns (1-ρ)κ with an error like that of its rounding.
func (q *Queue) nudgedIdle() []float64 {
	nudged := slices.Clone(q.idle)
	for i := range nudged {
		nudged[i] *= 1 + 1e-13*math.Cos(float64(i*i))
	}
	return nudged
}

func (q *Queue) momentsAt(idle []float64) [3]float64 {
	raw := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for k, byState := range q.stateMoments(idle, len(raw)) {
		raw[k] = floats.Sum(byState)
	}
	return raw
}

// stateMoments returns v_1 to v_most from (1-ρ)κ, as far as they are finite.
// With v_k the vector of E[Q^k; state] and
// w_j the jth moment of a batch's work, the powers of s in the transform give
//
//	v_k D = k v_(k-1) - Σ C(k, j) v_(k-j) B_j over 0 < j ≤ k, where B_j = Σ w_j D_class,
//
// less the idle term for k = 1. The sum of the equations for k+1 completes them.
func (q *Queue) stateMoments(idle []float64, most int) [][]float64 {
	v := [][]float64{q.pi}
	for k := 1; k <= most; k++ {
		right, slack := make([]float64, q.n), make([]float64, q.n)
		var total float64
		floats.AddScaled(right, float64(k), v[k-1])
		if k == 1 {
			floats.Sub(right, idle)
		}
		floats.AddConst(1, slack)
		for _, c := range q.classes {
			floats.AddScaled(slack, -c.mean, c.leaving)
			for j, ways := 1, 1.0; j <= k; j++ {
				ways *= float64(k-j+1) / float64(j)
				for state, weight := range v[k-j] {
					floats.AddScaled(right, -ways*c.raw[j]*weight, c.rates.RawRowView(state))
				}
				total += ways / float64(j+1) * c.raw[j+1] * floats.Dot(v[k-j], c.leaving)
			}
		}
		if !(total < math.MaxFloat64) {
			break
		}
		v = append(v, q.completed(right, slack, total))
	}
	return v[1:]
}

// completed solves v D = right together with v·slack = total.
func (q *Queue) completed(right, slack []float64, total float64) []float64 {
	rows := make([][]complex128, q.n)
	for j := range rows {
		for i := range q.n {
			rows[j] = append(rows[j], complex(q.generator.At(i, j), 0))
		}
		rows[j] = append(rows[j], complex(right[j], 0))
	}
	for i, v := range append(slack, total) {
		rows[0][i] = complex(v, 0)
	}
	for _, row := range rows {
		equilibrate(row)
	}
	v := make([]float64, q.n)
	for i, x := range numeric.SolveComplex(q.n, func(j, i int) complex128 { return rows[j][i] }) {
		v[i] = real(x)
	}
	return v
}
