package cycle

import (
	"context"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// Renewal returns the theory of arrivals with independent gaps. Its transform is
// λ((1 + φ)/(2(1 - φ)) - λ/s), where φ is that of a gap (Cox 1962), in a form that
// does not cancel near s = 0.
func Renewal(gap Period) Covariance {
	transform := func(ctx context.Context, s complex128) complex128 {
		return scaled(1/gap.Mean, gap.Dispersion(ctx, s)-0.5)
	}
	return Covariance{transform, gap.Mean, gap.Variance, []Period{gap}}
}

// MaxLattice is the longest time for [LatticeVariance], whose cost grows with its square.
const MaxLattice = 4096

// LatticeVariance is the variance of the number of renewals in time t, for gaps that
// are whole numbers. Its curve has corners that an inversion rounds off. With u_k the
// mean number of later arrivals k after an arrival, it is
// λt + 2λ Σ (t - k) u_k - (λt)² over k < t.
func LatticeVariance(ctx context.Context, gap Period, t float64) (float64, error) {
	law := dist.WithContext(ctx, gap.Law)
	n := int(t) + 1
	reversed := make([]float64, n) // the probability of a gap of k is at n-k
	for k := 1; k < n; k++ {
		reversed[n-k] = law.CCDF(float64(k-1)) - law.CCDF(float64(k))
	}
	positive := law.CCDF(0)
	u := make([]float64, n)
	sum := -t / 2
	for k := range u {
		u[k] = floats.Dot(u[:k], reversed[n-k:])
		if k == 0 {
			u[0] = 1 // the arrival itself, which sum starts by halving
		}
		u[k] /= positive
		sum += (t - float64(k)) * u[k]
	}
	return max(0, (2*sum-t*t/gap.Mean)/gap.Mean), ctx.Err()
}

// OnOff returns the theory of an on-off source whose squared peak is power. For a
// peak of 1, activity p and transforms φ of the periods, its transform is
// p(1-p)/s - (1-φ₁)(1-φ₀)/((1-φ₁φ₀) s² cycle), here in a form that does not cancel.
func OnOff(on, off Period, power float64) Covariance {
	switching := 1/on.Mean + 1/off.Mean
	cycle := on.Mean + off.Mean
	transform := func(ctx context.Context, s complex128) complex128 {
		e := on.Dispersion(ctx, s) + off.Dispersion(ctx, s) - 1
		return scaled(power/(switching*cycle), e/(complex(switching, 0)+s*e))
	}
	return Covariance{transform, cycle, on.Variance + off.Variance, []Period{on, off}}
}

// MarkovRenewal returns the theory of arrivals at the transitions of a chain. gaps
// is shaped like its laws, and mean is that of a gap.
func MarkovRenewal(c chain.Marked, gaps [][]Period, mean float64) Covariance {
	m := markovRenewal{c, gaps, 1 / mean}
	// The spread leaves out that between states, which can follow a regular cycle.
	covariance := Covariance{transform: m.transform, mean: mean}
	last := [2]int{-1, -1}
	c.Each(func(i, j int, probability float64) {
		place := [2]int{i, c.Column(i, j)}
		gap := gaps[i][place[1]]
		covariance.spread += probability * gap.Variance
		if place != last {
			covariance.periods = append(covariance.periods, gap)
			last = place
		}
	})
	return covariance
}

type markovRenewal struct {
	chain chain.Marked
	gaps  [][]Period
	rate  float64
}

// transform is λ(πy - 1/2), where (I - P + sG) y = 1 - λG1 and G holds the
// transforms of the gaps' tails, weighted by P (Çinlar 1969). Those equations grow
// singular near s = 0, so one gives way to their sum over π, divided by s: πGy = λπK1.
func (m markovRenewal) transform(ctx context.Context, s complex128) complex128 {
	n := len(m.gaps)
	rows, pooled := make([][]complex128, n), make([]complex128, n+1)
	for i := range rows {
		rows[i] = make([]complex128, n+1)
		rows[i][i], rows[i][n] = 1, 1
	}
	var g, k complex128
	last := [2]int{-1, -1}
	m.chain.Each(func(i, j int, probability float64) {
		place := [2]int{i, m.chain.Column(i, j)}
		if place != last && ctx.Err() == nil {
			g, k = m.gaps[i][place[1]].Transform(ctx, s)
			last = place
		}
		p := m.chain.P[i][j]
		rows[i][j] += scaled(p, s*g-1)
		rows[i][n] -= scaled(p*m.rate, g)
		pooled[j] += scaled(probability*m.rate, g)
		pooled[n] += scaled(probability*m.rate*m.rate, k)
	})
	if real(s)*real(s)+imag(s)*imag(s) < m.rate*m.rate {
		rows[floats.MaxIdx(m.chain.Pi)] = pooled
	}
	y, err := numeric.SolveComplexContext(ctx, n, func(i, j int) complex128 { return rows[i][j] })
	if err != nil {
		return cmplx.NaN()
	}
	sum := complex(-0.5, 0)
	for i, pi := range m.chain.Pi {
		sum += scaled(pi, y[i])
	}
	return scaled(m.rate, sum)
}
