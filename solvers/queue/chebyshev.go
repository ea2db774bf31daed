package queue

import "math"

// chebyshev is the polynomial through a function's values at the Chebyshev points
// of [from, to], ends included.
type chebyshev struct {
	from, to float64
	values   []float64
}

// interpolate evaluates f at degree+1 points.
func interpolate(from, to float64, degree int, f func(x float64) (float64, error)) (chebyshev, error) {
	c := chebyshev{from, to, make([]float64, degree+1)}
	for i := range c.values {
		var err error
		if c.values[i], err = f(c.point(i)); err != nil {
			return c, err
		}
	}
	return c, nil
}

func (c chebyshev) point(i int) float64 {
	return c.from + (c.to-c.from)*(1-math.Cos(math.Pi*float64(i)/float64(len(c.values)-1)))/2
}

// at returns the polynomial at x, by the barycentric formula (Berrut and Trefethen 2004).
func (c chebyshev) at(x float64) float64 {
	var sum, weights float64
	for i, v := range c.values {
		distance := (x - c.point(i)) / (c.to - c.from)
		if math.Abs(distance) < 1e-200 {
			return v
		}
		weight := float64(1-i%2*2) / distance
		if i == 0 || i == len(c.values)-1 {
			weight /= 2
		}
		sum += weight * v
		weights += weight
	}
	return sum / weights
}

// doubt estimates the error from the last two Chebyshev coefficients.
func (c chebyshev) doubt() float64 {
	degree := len(c.values) - 1
	var last, before float64
	for i, v := range c.values {
		v *= float64(1 - i%2*2)
		if i == 0 || i == degree {
			v /= 2
		}
		last += v
		before += v * math.Cos(math.Pi*float64(i)/float64(degree))
	}
	return 2 * (math.Abs(last) + math.Abs(before)) / float64(degree)
}
