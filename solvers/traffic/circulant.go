package traffic

import (
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// Bell is one peak of a power spectrum. It adds
// Power × exp(-π Bandwidth |u|) cos(2π Frequency u) to the covariance of the rate.
type Bell struct {
	// Power is the variance of the rate that the peak accounts for.
	Power float64
	// Frequency is the peak's centre, and Bandwidth its full width at half
	// height, in cycles per unit of time.
	Frequency, Bandwidth float64
}

// circulant is a sum of chains that each walk round a ring, one for each bell.
type circulant struct {
	sum
	call description
}

func (c circulant) String() string  { return c.call.String() }
func (c circulant) params() []Param { return c.call.list }

// NewCirculant returns a Markov source whose rate has the given mean and exactly
// the spectrum of the bells, by Li and Hwang's circulant chains, as Jagerman,
// Melamed and Willinger (1997) describe them. The rate drives Poisson arrivals, which
// add a flat floor to the spectrum, or with fluid set it flows as it is.
//
// Each bell takes a ring of about 2π Frequency/Bandwidth states, and the states
// of the rings multiply. Rates cannot be negative, which limits the power.
func NewCirculant(mean float64, bells []Bell, fluid bool) (Source, error) {
	if err := check.First(checkScale("mean", mean), check.NotEmpty("bells", len(bells))); err != nil {
		return nil, err
	}
	rings, deviations := make([]chain.Matrix, len(bells)), make([][]float64, len(bells))
	depth := 0.0 // how far all the troughs together lie below the mean
	for i, b := range bells {
		var err error
		rings[i], deviations[i], err = b.ring()
		if err != nil {
			return nil, fmt.Errorf("bells[%d]: %w", i, err)
		}
		depth -= deviations[i][0]
	}
	if mean < depth*(1-1e-12) {
		rule := fmt.Sprintf("be at least %.6g, or bells of this power would make the rate negative", depth)
		return nil, check.That(false, "mean", mean, rule)
	}
	c := circulant{call: describe("circulant", Param{"mean", mean}, Param{"bells", append([]Bell(nil), bells...)}, Param{"fluid", fluid})}
	for i, rates := range deviations {
		share := -rates[0] / depth * mean
		for j := range rates {
			rates[j] = max(0, rates[j]+share)
		}
		var part Source
		var err error
		if fluid {
			part, err = NewMarkovFluid(rings[i], rates)
		} else {
			part, err = NewMMPP(rings[i], rates)
		}
		if err != nil {
			return nil, err
		}
		c.parts = append(c.parts, Part{part, 1})
	}
	return c, nil
}

// ring returns the smallest circulant generator that has the bell's eigenvalue,
// and the deviation of the rate about its mean in each state, lowest first. Steps
// forward at rate a and back at rate b, through an angle φ, give the eigenvalue
// -(a+b)(1 - cos φ) + i(a-b) sin φ.
func (b Bell) ring() (q chain.Matrix, deviation []float64, err error) {
	err = check.First(checkScale("power", b.Power), check.NonNegative("frequency", b.Frequency), checkScale("bandwidth", b.Bandwidth))
	if err != nil {
		return nil, nil, err
	}
	decay, turn := math.Pi*b.Bandwidth, 2*math.Pi*b.Frequency
	if turn == 0 {
		return chain.Matrix{{0, decay / 2}, {decay / 2, 0}}.Balance(), []float64{-math.Sqrt(b.Power), math.Sqrt(b.Power)}, nil
	}
	states := max(3, math.Ceil(math.Pi/math.Atan2(decay, turn)))
	if states > MaxStates {
		rule := fmt.Sprintf("be at least %.3g at this frequency, or the ring needs over %d states", turn/(MaxStates-8), MaxStates)
		return nil, nil, check.That(false, "bandwidth", b.Bandwidth, rule)
	}
	n, angle := int(states), 2*math.Pi/states
	both, drift := decay/(1-math.Cos(angle)), turn/math.Sin(angle)
	q, deviation = chain.NewMatrix(n), make([]float64, n)
	for j := range q {
		q[j][(j+1)%n], q[j][(j+n-1)%n] = (both+drift)/2, max(0, both-drift)/2
		// The trough falls between two states, which leaves room for more power.
		deviation[j] = -math.Sqrt(2*b.Power) * math.Cos(angle*(float64(j)+0.5))
	}
	return q.Balance(), deviation, nil
}

// String gives the bell as a script map.
func (b Bell) String() string {
	return check.Map(check.Num("power", b.Power), check.Num("frequency", b.Frequency), check.Num("bandwidth", b.Bandwidth))
}
