package sequence

import (
	"context"
	"fmt"
	"math"
)

// A lagTable holds a covariance that has no closed sums: at every lag up to
// denseLags, and from there at lags 0.1% apart, joined by straight lines. For a
// tail that does not oscillate that is right to about 1e-7. After the last
// entry the covariance is 0.
type lagTable struct{ lags, values []float64 }

const (
	denseLags = 1 << 14
	lastLag   = 1 << 52
)

// newLagTable tabulates a correlation until it has faded.
func newLagTable(ctx context.Context, correlation func(lag float64) float64) (lagTable, error) {
	var t lagTable
	// A moving average can be silent for as many lags as its order.
	for lag, quiet := 0.0, 0; lag < lastLag && quiet <= maxARMAOrder; lag++ {
		if err := ctx.Err(); err != nil {
			return lagTable{}, err
		}
		if lag > denseLags {
			lag += math.Floor(lag / 1024)
		}
		rho := correlation(lag)
		if math.IsNaN(rho) {
			return lagTable{}, fmt.Errorf("the source has no correlation at lag %g", lag)
		}
		quiet++
		if math.Abs(rho) > faded {
			quiet = 0
		}
		t.lags, t.values = append(t.lags, lag), append(t.values, rho)
	}
	// A gentle slope to 0, since a step would add to the spectrum at all frequencies.
	t.lags, t.values = append(t.lags, 2*t.lags[len(t.lags)-1]), append(t.values, 0)
	return t, nil
}

// mapped returns the table of f of the values, where f(0) = 0.
func (t lagTable) mapped(f func(float64) float64) lagTable {
	values := make([]float64, len(t.values))
	for i, v := range t.values {
		values[i] = f(v)
	}
	return lagTable{t.lags, values}
}

// slope returns that from entry i to the next.
func (t lagTable) slope(i int) float64 {
	if i+1 == len(t.lags) {
		return 0
	}
	return (t.values[i+1] - t.values[i]) / (t.lags[i+1] - t.lags[i])
}

// SumVariance is Σ (n-|k|) γ(k), with each straight piece summed in closed form.
func (t lagTable) SumVariance(n float64) float64 {
	sum := -n * t.values[0] / 2
	for i := 0; i+1 < len(t.lags) && t.lags[i] < n; i++ {
		left, count := n-t.lags[i], min(t.lags[i+1], n)-t.lags[i]
		firsts, squares := count*(count-1)/2, count*(count-1)*(2*count-1)/6
		sum += t.values[i]*(left*count-firsts) + t.slope(i)*(left*firsts-squares)
	}
	return 2 * sum
}

// Density sums by parts twice: the table is a sum of triangles, one for each
// change of slope, and the transform of a triangle is Fejér's kernel.
func (t lagTable) Density(omega float64) float64 {
	sum := 0.0
	for i := 1; i < len(t.lags); i++ {
		sum += (t.slope(i) - t.slope(i-1)) * fejer(t.lags[i], omega)
	}
	return sum
}

// fejer is Σ (width-|k|) exp(-iωk) over |k| < width.
func fejer(width, omega float64) float64 {
	if omega*width < 1e-8 {
		return width * width
	}
	ratio := math.Sin(width*omega/2) / math.Sin(omega/2)
	return ratio * ratio
}
