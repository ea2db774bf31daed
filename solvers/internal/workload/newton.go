package workload

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

var errIdle = errors.New("the time scales of the arrivals' states differ too much to solve the link")

// series is the equation E = drift + Σ terms[n] (G^(n+1) - I), where G = I + E.
// The unknown is E, so that slow changes of state keep their digits.
type series struct {
	drift *mat.Dense
	terms []*mat.Dense
}

// solve is Newton's method from G = 0, which rises to the least solution. Plain
// substitution would take as many steps as a state lasts packets.
func (p series) solve(ctx context.Context) (*mat.Dense, error) {
	n, _ := p.drift.Dims()
	e := mat.NewDense(n, n, nil)
	for i := range n {
		e.Set(i, i, -1)
	}
	before := math.Inf(1)
	for range 100 {
		step, err := p.step(ctx, e)
		if err != nil {
			return nil, err
		}
		e.Add(e, step)
		change := 0.0
		for i := range n {
			change = max(change, floats.Norm(step.RawRowView(i), 1)/floats.Norm(e.RawRowView(i), 1))
		}
		if change < 1e-9 || change < 1e-4 && change >= before {
			return e, nil
		}
		before = change
	}
	return nil, errIdle
}

// step solves H - Σ S_j H G^j = residual, where S_j = Σ terms[n] G^(n-j) over
// n ≥ j. In the basis of G's Schur form, H follows column by column.
func (p series) step(ctx context.Context, e *mat.Dense) (*mat.Dense, error) {
	n, _ := e.Dims()
	g, length := plusIdentity(e), len(p.terms)
	t, z, ok := schur(e)
	if !ok {
		return nil, errIdle
	}
	t = plusIdentity(t)

	// Row j of sums holds S_j, and row j of powers T^j.
	sums, powers := mat.NewDense(length, n*n, nil), mat.NewDense(length, n*n, nil)
	square := func(m *mat.Dense, j int) *mat.Dense { return mat.NewDense(n, n, m.RawRowView(j)) }
	total := mat.NewDense(n, n, nil)
	square(powers, 0).Copy(plusIdentity(total))
	for j, term := range slices.Backward(p.terms) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s := square(sums, j)
		if j < length-1 {
			s.Mul(square(sums, j+1), g)
			square(powers, length-1-j).Mul(square(powers, length-2-j), t)
		}
		s.Add(s, term)
		total.Add(total, s)
	}
	var residual, y, h mat.Dense
	residual.Mul(total, e)
	residual.Add(&residual, p.drift)
	residual.Sub(&residual, e)
	y.Mul(&residual, z)

	for first := 0; first < n; first++ {
		width := 1
		if first+1 < n && t.At(first+1, first) != 0 {
			width = 2
		}
		if err := solveColumns(&y, sums, powers, first, width); err != nil {
			return nil, err
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first += width - 1
	}
	h.Mul(&y, z.T())
	return &h, nil
}

// solveColumns replaces the right side by the solution in the columns of y that
// belong to one diagonal block of T. Those before them are solved already.
func solveColumns(y, sums, powers *mat.Dense, first, width int) error {
	n, _ := y.Dims()
	length, _ := sums.Dims()
	system, right := mat.NewDense(width*n, width*n, nil), mat.NewVecDense(width*n, nil)
	known := make([]float64, n)
	for a := range width {
		for i := range n {
			system.Set(a*n+i, a*n+i, 1)
			right.SetVec(a*n+i, y.At(i, first+a))
		}
		for j := range length {
			s, power := sums.RawRowView(j), powers.RawRowView(j)[first+a:]
			for i := range known {
				known[i] = 0
				for k, v := range y.RawRowView(i)[:first] {
					known[i] += v * power[k*n]
				}
			}
			for i := range n {
				row := s[i*n:][:n]
				right.SetVec(a*n+i, right.AtVec(a*n+i)+floats.Dot(row, known))
				for b := range width {
					floats.AddScaled(system.RawRowView(a*n + i)[b*n:][:n], -power[(first+b)*n], row)
				}
			}
		}
	}
	// A poor condition is no failure: at a load near 1 the system is nearly singular.
	var x mat.VecDense
	var condition mat.Condition
	if err := x.SolveVec(system, right); err != nil && (!errors.As(err, &condition) || math.IsInf(float64(condition), 1)) {
		return errIdle
	}
	for a := range width {
		y.SetCol(first+a, x.RawVector().Data[a*n:][:n])
	}
	return nil
}

// schur returns the real Schur form a = Z T Zᵀ.
func schur(a *mat.Dense) (t, z *mat.Dense, ok bool) {
	n, _ := a.Dims()
	if !(mat.Norm(a, 2) < math.MaxFloat64) {
		return nil, nil, false
	}
	var impl gonum.Implementation
	t, tau, space := mat.DenseCopyOf(a), make([]float64, n-1), make([]float64, 128*n+4160)
	impl.Dgehrd(n, 0, n-1, t.RawMatrix().Data, n, tau, space, len(space))
	z = mat.DenseCopyOf(t)
	impl.Dorghr(n, 0, n-1, z.RawMatrix().Data, n, tau, space, len(space))
	unconverged := impl.Dhseqr(lapack.EigenvaluesAndSchur, lapack.SchurOrig, n, 0, n-1, t.RawMatrix().Data, n,
		make([]float64, n), make([]float64, n), z.RawMatrix().Data, n, space, len(space))
	return t, z, unconverged == 0
}

func plusIdentity(m *mat.Dense) *mat.Dense {
	sum := mat.DenseCopyOf(m)
	for i := range sum.RawMatrix().Rows {
		sum.Set(i, i, sum.At(i, i)+1)
	}
	return sum
}
