package traffic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// MarkovRenewal has an arrival at each transition of a Markov chain, after a gap
// whose law depends on the transition.
type MarkovRenewal struct {
	description
	chain markedChain
	gaps  [][]period // shaped like chain.laws
	mean  float64    // of a gap
	start choice     // of the transition under way, as n·from + to
}

// NewMarkovRenewal returns the process in which gaps[i][j] is the law of the gap
// that leads from state i to j. A row of one law serves for every j.
func NewMarkovRenewal(transitions [][]float64, gaps [][]dist.Dist) (MarkovRenewal, error) {
	chain, err := newMarkedChain(transitions, "gaps", gaps, func(name string, d dist.Dist) error {
		_, err := newPeriod(name, d)
		return err
	})
	if err != nil {
		return MarkovRenewal{}, err
	}
	m := MarkovRenewal{chain: chain, gaps: make([][]period, len(gaps))}
	m.description = describe("markov_renewal", Param{"transitions", [][]float64(chain.p)}, chain.lawsParam("gaps"))
	for i, row := range gaps {
		for _, law := range row {
			p, _ := newPeriod("gaps", law) // only a law that is never used can fail here
			m.gaps[i] = append(m.gaps[i], p)
		}
	}
	n := len(gaps)
	time := make([]float64, n*n)
	chain.each(func(i, j int, w float64) { time[n*i+j] = w * m.gap(i, j).mean })
	m.start = newChoice(time)
	m.mean, _ = chain.moments()
	return m, nil
}

func (m MarkovRenewal) gap(i, j int) period { return m.gaps[i][m.chain.column(i, j)] }

// Mean returns the arrival rate.
func (m MarkovRenewal) Mean() float64 { return 1 / m.mean }

// Rate returns the arrival rate.
func (m MarkovRenewal) Rate() float64 { return 1 / m.mean }

// Hurst returns (3 - α)/2 if the heaviest gap has a tail like x^-α, α < 2, and otherwise 1/2.
func (m MarkovRenewal) Hurst() (float64, error) {
	h := 0.5
	m.chain.each(func(i, j int, _ float64) { h = max(h, tailHurst(m.gap(i, j))) })
	return h, nil
}

// Slot returns 0.
func (MarkovRenewal) Slot() float64 { return 0 }

// transform is λ(πy - 1/2), where (I - P + sG) y = 1 - λG1 and G holds the
// transforms of the gaps' tails, weighted by P. Those equations grow singular
// near s = 0, so one gives way to their sum over π, divided by s: πGy = λπK1.
func (m MarkovRenewal) transform(s complex128) complex128 {
	n, rate := len(m.gaps), m.Rate()
	rows, pooled := make([][]complex128, n), make([]complex128, n+1)
	for i := range rows {
		rows[i] = make([]complex128, n+1)
		rows[i][i], rows[i][n] = 1, 1
	}
	var g, k complex128
	last := [2]int{-1, -1}
	m.chain.each(func(i, j int, w float64) {
		if law := [2]int{i, m.chain.column(i, j)}; law != last {
			g, k = m.gap(i, j).transform(s)
			last = law
		}
		p := m.chain.p[i][j]
		rows[i][j] += scaled(p, s*g-1)
		rows[i][n] -= scaled(p*rate, g)
		pooled[j] += scaled(w*rate, g)
		pooled[n] += scaled(w*rate*rate, k)
	})
	if real(s)*real(s)+imag(s)*imag(s) < rate*rate {
		rows[floats.MaxIdx(m.chain.pi)] = pooled
	}
	sum := complex(-0.5, 0)
	for i, y := range numeric.SolveComplex(n, func(i, j int) complex128 { return rows[i][j] }) {
		sum += scaled(m.chain.pi[i], y)
	}
	return scaled(rate, sum)
}

func (m MarkovRenewal) covariance() cycleCovariance {
	// The spread leaves out that between states, which can follow a regular cycle.
	c := cycleCovariance{transform: m.transform, mean: m.mean}
	m.chain.each(func(i, j int, w float64) {
		c.spread += w * m.gap(i, j).variance
		if len(m.gaps[i]) > 1 || j == m.chain.moves[i].index[0] {
			c.periods = append(c.periods, m.gap(i, j))
		}
	})
	return c
}

func (m MarkovRenewal) checkSpan(t float64) (err error) {
	m.chain.each(func(i, j int, _ float64) {
		if err == nil {
			err = m.gap(i, j).checkSpan(t)
		}
	})
	return err
}

// Variance returns the variance of the number of arrivals in time t.
func (m MarkovRenewal) Variance(t float64) (float64, error) {
	if err := m.checkSpan(t); err != nil {
		return 0, err
	}
	return m.covariance().variance(t), nil
}

func (m MarkovRenewal) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	if err := m.checkSpan((float64(lag) + 1) * dt); err != nil {
		return 0, err
	}
	return m.covariance().covariance(lag, dt), nil
}

func (m MarkovRenewal) spectrum(_ context.Context, f float64) (float64, error) {
	return m.covariance().density(f)
}

// effectiveBandwidth is the c at which P[i][j] exp(θ) φ_ij(θc) has spectral radius 1.
func (m MarkovRenewal) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	var c cumulants
	return c.search(ctx, m.Rate(), math.Inf(1), func(x float64) bool {
		return shrinks(m.chain.p, m.chain.pi, func(i, j int) float64 { return theta + c.at(m.chain.law(i, j), -theta*x) })
	})
}

// asMAP has a block of phases for each law of gaps, if all are of phase type.
func (m MarkovRenewal) asMAP() (MAP, bool) {
	type stage struct {
		first          int
		initial, exits []float64
		rates          matrix
	}
	stages, size, ok := map[[2]int]stage{}, 0, true
	m.chain.each(func(i, j int, _ float64) {
		key := [2]int{i, m.chain.column(i, j)}
		if _, known := stages[key]; ok && !known {
			s := stage{first: size}
			s.initial, s.rates, s.exits, ok = phases(m.chain.law(i, j))
			stages[key], size = s, size+len(s.rates)
			ok = ok && size <= MaxStates
		}
	})
	if !ok {
		return MAP{}, false
	}
	// entering[i] is the law of the phase in which a gap from state i begins.
	entering := make([][]float64, len(m.gaps))
	for i := range entering {
		entering[i] = make([]float64, size)
	}
	m.chain.each(func(i, j int, _ float64) {
		s := stages[[2]int{i, m.chain.column(i, j)}]
		floats.AddScaled(entering[i][s.first:][:len(s.initial)], m.chain.p[i][j], s.initial)
	})
	d0, d1 := newMatrix(size), newMatrix(size)
	m.chain.each(func(i, j int, _ float64) {
		s, share := stages[[2]int{i, m.chain.column(i, j)}], 1.0
		if len(m.gaps[i]) == 1 {
			share = m.chain.p[i][j]
		}
		for k, row := range s.rates {
			copy(d0[s.first+k][s.first:], row)
			floats.AddScaled(d1[s.first+k], share*s.exits[k], entering[j])
		}
	})
	result, err := buildMAP("transitions", d0, d1)
	return result, err == nil
}

// Sampler implements [Source].
func (m MarkovRenewal) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return pointSampler(m, n, dt)
}

// Arrivals implements [PointProcess]. Time 0 falls in a transition picked by its
// share of the time, with a residual life to go.
func (m MarkovRenewal) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	at, n := m.start.draw(r), len(m.gaps)
	first, err := m.gap(at/n, at%n).residual()
	if err := check.First(err, ctx.Err()); err != nil {
		return nil, err
	}
	return &delayed{first: first.Rand(r), rest: m.chain.walkFrom(at%n, r)}, nil
}

func (m MarkovRenewal) shortestGap() float64 {
	shortest := math.Inf(1)
	m.chain.each(func(i, j int, _ float64) {
		lo, _ := m.chain.law(i, j).Support()
		shortest = min(shortest, lo)
	})
	return shortest
}
