package traffic

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/check"
)

// markovCovariance is the second-order theory of a source driven by a chain
// with generator Q and stationary law π. The covariance density of its rate is
//
//	white δ(u) + left · exp(Q|u|) · right,   with π · right = 0.
//
// Since π · right = 0, Q can be replaced by A = Q - κ 1π, which has no zero
// eigenvalue; that keeps long intervals and low frequencies accurate.
type markovCovariance struct {
	q           matrix
	pi          []float64
	white       float64
	left, right []float64
}

var errStiff = errors.New("the chain's rates and the time scale differ by more than a float can resolve")

// deflated returns tA in the corner of a matrix with extra rows and columns.
func (c markovCovariance) deflated(t float64, extra int) *mat.Dense {
	n, kappa := len(c.q), 0.0
	for i, row := range c.q {
		kappa = max(kappa, -2*row[i]) // no mode of Q decays faster
	}
	if kappa == 0 {
		kappa = 1
	}
	a := mat.NewDense(n+extra, n+extra, nil)
	for i, row := range c.q {
		for j, v := range row {
			a.Set(i, j, t*(v-kappa*c.pi[j]))
		}
	}
	return a
}

// phi returns φ_k(tA) v for k = 0, 1, 2, where φ_0 = exp and φ_k(z) = Σ z^j/(j+k)!.
// A bordered exponential gives them for a short step, which is then doubled.
// Squaring the bordered matrix itself would multiply the rounding error of its
// unit diagonal by t.
func (c markovCovariance) phi(t float64, v []float64) (phi [3]*mat.VecDense, err error) {
	n, scale := len(v), max(floats.Norm(v, 1), 1e-300)
	a := c.deflated(t, 2)
	norm := mat.Norm(a, 1)
	if !(norm < 1e150) {
		return phi, errStiff
	}
	_, doublings := math.Frexp(max(norm, 0.5))
	a.Scale(math.Ldexp(1, -doublings), a)
	for i, x := range v {
		a.Set(i, n, x/scale)
	}
	a.Set(n, n+1, 1)
	var bordered mat.Dense
	bordered.Exp(a)
	e, square := mat.DenseCopyOf(bordered.Slice(0, n, 0, n)), mat.NewDense(n, n, nil)
	phi[0] = mat.NewVecDense(n, nil)
	for k := range 2 {
		phi[k+1] = mat.NewVecDense(n, mat.Col(nil, n+k, &bordered)[:n])
		phi[k+1].ScaleVec(scale, phi[k+1])
	}
	for range doublings {
		// φ_2(2z) = ((e^z + 1) φ_2 + φ_1)/4 and φ_1(2z) = (e^z + 1) φ_1/2.
		for k := 2; k > 0; k-- {
			phi[0].MulVec(e, phi[k])
			phi[k].AddVec(phi[k], phi[0])
			if k == 2 {
				phi[2].AddVec(phi[2], phi[1])
			}
			phi[k].ScaleVec(0.5/float64(k), phi[k])
		}
		square.Mul(e, e)
		e, square = square, e
	}
	phi[0].MulVec(e, mat.NewVecDense(n, v))
	if !(mat.Norm(e, math.Inf(1)) < 10) {
		return phi, errStiff
	}
	return phi, nil
}

// variance is white t + 2t² left · φ_2(tA) · right.
func (c markovCovariance) variance(t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	v, err := c.phi(t, c.right)
	if err != nil {
		return 0, err
	}
	return max(0, t*(c.white+2*t*floats.Dot(c.left, v[2].RawVector().Data))), nil
}

// covariance is dt² left · exp((lag-1) dt A) φ_1(dt A)² · right.
func (c markovCovariance) covariance(lag int, dt float64) (float64, error) {
	v, err := c.phi(float64(lag-1)*dt, c.right)
	for k := 0; k < 2 && err == nil; k++ {
		v, err = c.phi(dt, v[k].RawVector().Data)
	}
	if err != nil {
		return 0, err
	}
	return dt * dt * floats.Dot(c.left, v[1].RawVector().Data), nil
}

// density is the spectrum white + 2 Re left · (2πif - A)⁻¹ · right.
func (c markovCovariance) density(f float64) float64 {
	n, a := len(c.q), c.deflated(-1, 0)
	x := solveComplex(n, func(i, j int) complex128 {
		switch j {
		case n:
			return complex(c.right[i], 0)
		case i:
			return complex(a.At(i, i), 2*math.Pi*f)
		}
		return complex(a.At(i, j), 0)
	})
	sum := c.white
	for i, l := range c.left {
		sum += 2 * l * real(x[i])
	}
	return sum
}

// solveComplex solves n linear equations whose right side is column n of entry,
// by elimination with partial pivoting. gonum factorises real matrices only.
func solveComplex(n int, entry func(i, j int) complex128) []complex128 {
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = make([]complex128, n+1)
		for j := range rows[i] {
			rows[i][j] = entry(i, j)
		}
	}
	for k := range n {
		for i := k + 1; i < n; i++ {
			if cmplx.Abs(rows[i][k]) > cmplx.Abs(rows[k][k]) {
				rows[i], rows[k] = rows[k], rows[i]
			}
		}
		for _, row := range rows[k+1:] {
			factor := row[k] / rows[k][k]
			for j := k + 1; j <= n; j++ {
				row[j] -= factor * rows[k][j]
			}
		}
	}
	x := make([]complex128, n)
	for i := n - 1; i >= 0; i-- {
		sum := rows[i][n]
		for j := i + 1; j < n; j++ {
			sum -= rows[i][j] * x[j]
		}
		x[i] = sum / rows[i][i]
	}
	return x
}
