package fluid

import (
	"context"
	"math"
)

// OnOff is N independent sources that send at Peak while on, with exponential
// periods of means On and Off.
type OnOff struct {
	N             int
	Peak, On, Off float64
}

// Exponentials is the tail P(Q > x) = Σ exp(logWeight - decay·x).
type Exponentials struct{ logWeight, decay []float64 }

// Tail returns P(Q > x).
func (e Exponentials) Tail(_ context.Context, x float64) (float64, error) {
	sum := 0.0
	for j, w := range e.logWeight {
		sum += math.Exp(w - e.decay[j]*x)
	}
	return min(sum, 1), nil
}

// Solve returns the backlog at a capacity above the mean rate, in time
// quadratic in N.
//
// This is the spectral expansion of Anick, Mitra and Sondhi (1982). Each overloading
// state adds a decay rate θ(j), with the weight p^N Φ(j) Π θ(i)/(θ(i) - θ(j))
// over i ≠ j, where p is the chance to be on and Φ(j) the sum of the
// eigenvector. The signs of Φ and of the product alternate together, so every
// weight is positive and can be kept as a logarithm.
func (s OnOff) Solve(ctx context.Context, capacity float64) (Exponentials, error) {
	// The units are the mean on period and the work that it brings.
	n, c, lambda := float64(s.N), capacity/s.Peak, s.On/s.Off
	whole := math.Round(c)
	if math.Abs(c-whole) <= tie*c {
		c = whole
	}
	theta := make([]float64, int(max(0, n-math.Floor(c))))
	for j := range theta {
		theta[j] = decayRate(n, c, lambda, float64(j))
	}
	e := Exponentials{make([]float64, len(theta)), make([]float64, len(theta))}
	for j, t := range theta {
		if err := ctx.Err(); err != nil {
			return e, err
		}
		// g is the larger eigenvalue of one source's generator tilted by t.
		g := positiveRoot(t-1-lambda, lambda*t)
		logPhi := (n-float64(j))*math.Log1p(1/(g+lambda)) + float64(j)*math.Log(g/lambda)
		e.logWeight[j] = logPhi - n*math.Log1p(1/lambda) - logGaps(theta, j)
		e.decay[j] = t / (s.Peak * s.On)
	}
	if len(theta) > 0 && theta[0] <= 0 { // the load rounds to 1
		return Exponentials{[]float64{0}, []float64{0}}, nil
	}
	return e, nil
}

// positiveRoot solves g² - b·g - c = 0 for c > 0.
func positiveRoot(b, c float64) float64 {
	root := math.Hypot(b, 2*math.Sqrt(c))
	if b > 0 {
		return (b + root) / 2
	}
	return 2 * c / (root - b)
}

// decayRate solves (n-j) g₊(θ) + j g₋(θ) = cθ, where g± are the eigenvalues of
// one source's tilted generator. Squared, that is a quadratic in θ.
func decayRate(n, c, lambda, j float64) float64 {
	spare := c - lambda*(n-c)
	if j == 0 {
		return spare * n / (c * (n - c))
	}
	h := n/2 - j
	b := h*h*(1-lambda) - n*(1+lambda)*(n/2-c)/2
	root := h * math.Sqrt(spare*spare+4*lambda*j*(n-j))
	if b*root >= 0 {
		return (b + root) / ((c - j) * (n - j - c))
	}
	return (1 + lambda) * (1 + lambda) * j * (n - j) / (root - b)
}

// logGaps returns the logarithm of Π |1 - θ(j)/θ(i)| over i ≠ j.
func logGaps(theta []float64, j int) float64 {
	sum, product := 0.0, 1.0
	for i, t := range theta {
		if i == j {
			continue
		}
		product *= math.Abs(t-theta[j]) / t
		if product > 1e100 || product < 1e-100 {
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}
