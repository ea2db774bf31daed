package traffic

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/numeric"
)

// Modulated is a slotted source whose Markov chain moves once a slot. The law
// of a slot's work depends on the state or on the transition. If every law takes
// whole numbers, they count arrivals at the start of the slot.
type Modulated struct {
	description
	chain          markedChain
	dt             float64
	mean, variance float64 // of one slot
	// The covariance at lag k ≥ 1 is left · (P - 1π)^(k-1) · right.
	left, right []float64
}

// NewMarkovModulated returns the source that draws from work[i] in state i.
func NewMarkovModulated(transitions [][]float64, work []dist.Dist, dt float64) (Modulated, error) {
	return newModulated("markov_modulated", transitions, byState(work), dt)
}

// NewTransitionModulated returns the source that draws from work[i][j] in a slot
// that leads from state i to j.
func NewTransitionModulated(transitions [][]float64, work [][]dist.Dist, dt float64) (Modulated, error) {
	return newModulated("transition_modulated", transitions, work, dt)
}

func newModulated(name string, transitions [][]float64, work [][]dist.Dist, dt float64) (Modulated, error) {
	chain, err := newMarkedChain(transitions, "work", work, checkAmount)
	if err := check.First(err, checkScale("dt", dt)); err != nil {
		return Modulated{}, err
	}
	m := Modulated{chain: chain, dt: dt, left: make([]float64, len(work)), right: make([]float64, len(work))}
	m.description = describe(name, Param{"transitions", [][]float64(chain.p)}, chain.lawsParam("work"), Param{"dt", dt})
	m.mean, m.variance = chain.moments()
	chain.each(func(i, j int, w float64) {
		excess := chain.law(i, j).Mean() - m.mean
		m.left[j] += w * excess
		m.right[i] += chain.p[i][j] * excess
	})
	return m, nil
}

// Mean returns the work per unit of time.
func (m Modulated) Mean() float64 { return m.mean / m.dt }

// Slot returns dt.
func (m Modulated) Slot() float64 { return m.dt }

// Hurst returns 1/2.
func (m Modulated) Hurst() (float64, error) {
	if math.IsInf(m.variance, 1) {
		return 0, errNoVariance(m, "Hurst parameter")
	}
	return 0.5, nil
}

// powerSums returns A^n v, Σ A^k v and Σ (n-1-k) A^k v over k < n, for
// A = P - 1π, from a power of a bordered matrix.
func (m Modulated) powerSums(n int, v []float64) (power, once, twice []float64) {
	size := len(v)
	b := mat.NewDense(size+2, size+2, nil)
	for i, row := range m.chain.deflated() {
		b.SetRow(i, append(row, v[i], 0))
	}
	b.Set(size, size, 1)
	b.Set(size, size+1, 1)
	b.Set(size+1, size+1, 1)
	// The power acts on three columns: v itself, and the two of the border.
	columns := mat.NewDense(size+2, 3, nil)
	columns.SetCol(0, append(slices.Clone(v), 0, 0))
	columns.Set(size, 1, 1)
	columns.Set(size+1, 2, 1)
	// Squaring pays only while many steps remain.
	for ; n > max(size/16, 2); n /= 2 {
		if n%2 == 1 {
			columns = dense.Product(b, columns)
		}
		b = dense.Product(b, b)
	}
	for range n {
		columns = dense.Product(b, columns)
	}
	return mat.Col(nil, 0, columns)[:size], mat.Col(nil, 1, columns)[:size], mat.Col(nil, 2, columns)[:size]
}

// maxSlots is the longest interval whose slots a float counts exactly.
const maxSlots = 1 << 53

// Variance returns the variance of the work in time t.
func (m Modulated) Variance(t float64) (float64, error) {
	if err := check.Closed("t", t, 0, maxSlots*m.dt); err != nil || t == 0 {
		return 0, err
	}
	if math.IsInf(m.variance, 1) {
		return m.variance, nil
	}
	return slottedVariance(t, m.dt, func(n float64) float64 {
		_, _, twice := m.powerSums(int(n), m.right)
		return max(0, n*m.variance+2*floats.Dot(m.left, twice))
	})
}

func (m Modulated) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	width, err := slotsPer(m.dt, dt)
	if err := check.First(err, check.Closed("lag", float64(lag), 0, maxSlots*m.dt/dt)); err != nil {
		return 0, err
	}
	v, _, _ := m.powerSums((lag-1)*width, m.right)
	_, v, _ = m.powerSums(width, v)
	_, v, _ = m.powerSums(width, v)
	return floats.Dot(m.left, v), nil
}

func (m Modulated) spectrum(_ context.Context, f float64) (float64, error) {
	if math.IsInf(m.variance, 1) {
		return 0, errNoVariance(m, "spectrum")
	}
	a, n, z := m.chain.deflated(), len(m.right), cmplx.Rect(1, 2*math.Pi*f*m.dt)
	x := numeric.SolveComplex(n, func(i, j int) complex128 {
		switch j {
		case n:
			return complex(m.right[i], 0)
		case i:
			return z - complex(a[i][i], 0)
		}
		return complex(-a[i][j], 0)
	})
	sum := m.variance
	for i, l := range m.left {
		if f > 0 && cmplx.Abs(x[i]) > 1e13*floats.Norm(m.right, 1) {
			return 0, errLine(f)
		}
		sum += 2 * l * real(x[i])
	}
	return sum / m.dt, nil
}

// effectiveBandwidth is the logarithm of the spectral radius of
// P[i][j] E[exp(θ work[i][j])], over θ dt.
func (m Modulated) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	var c cumulants
	tilt, top := newMatrix(len(m.right)), 0.0
	m.chain.each(func(i, j int, _ float64) {
		if c.err == nil {
			c.err = checkLight("work", m.chain.law(i, j))
		}
		tilt[i][j] = c.at(m.chain.law(i, j), theta) / theta
		top = max(top, tilt[i][j])
	})
	if c.err != nil || math.IsInf(top, 1) {
		return top, c.err
	}
	perSlot, err := bisect(ctx, m.mean, top, func(x float64) bool {
		return shrinks(m.chain.p, m.chain.pi, func(i, j int) float64 { return theta * (tilt[i][j] - x) })
	})
	return perSlot / m.dt, err
}

// PeakRate returns the most work of a slot over its length.
func (m Modulated) PeakRate() float64 {
	most := 0.0
	m.chain.each(func(i, j int, _ float64) { most = max(most, largest(m.chain.law(i, j))) })
	return most / m.dt
}
