package traffic

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
)

// Bursts is the M/G/∞ input: bursts arrive as a Poisson process, and each flows
// at the same rate for an independent duration (Cox 1984).
type Bursts struct {
	description
	arrivalRate, burstRate float64
	duration               cycle.Period
}

// NewBursts returns the burst process with any law of durations of finite mean.
func NewBursts(arrivalRate, burstRate float64, duration dist.Dist) (Bursts, error) {
	p, err := newPeriod("duration", duration)
	if err := check.First(checkScale("arrival_rate", arrivalRate), checkScale("burst_rate", burstRate), err); err != nil {
		return Bursts{}, err
	}
	d := describe("bursts", Param{"arrival_rate", arrivalRate}, Param{"burst_rate", burstRate}, Param{"duration", duration})
	return Bursts{d, arrivalRate, burstRate, p}, nil
}

// NewPPBP returns the Poisson Pareto burst process (Zukerman, Neame and Addie 2003),
// whose durations have P(D > x) = (x/scale)^-shape from scale on. shape must
// exceed 1.
func NewPPBP(arrivalRate, burstRate, shape, scale float64) (Bursts, error) {
	d, err := dist.NewPareto(shape, scale)
	return namedBursts("ppbp", arrivalRate, burstRate, shape, scale, d, err)
}

// NewPLBP returns the Poisson Lomax burst process, whose durations have
// P(D > x) = (1 + x/scale)^-shape. shape must exceed 1.
func NewPLBP(arrivalRate, burstRate, shape, scale float64) (Bursts, error) {
	d, err := dist.NewLomax(shape, scale)
	return namedBursts("plbp", arrivalRate, burstRate, shape, scale, d, err)
}

func namedBursts(name string, arrivalRate, burstRate, shape, scale float64, d dist.Dist, lawErr error) (Bursts, error) {
	finiteMean := check.That(shape > 1, "shape", shape, "exceed 1, or the mean duration is infinite")
	if err := check.First(check.Finite("shape", shape), finiteMean, lawErr); err != nil {
		return Bursts{}, err
	}
	b, err := NewBursts(arrivalRate, burstRate, d)
	b.description = describe(name, Param{"arrival_rate", arrivalRate}, Param{"burst_rate", burstRate},
		Param{"shape", shape}, Param{"scale", scale})
	return b, err
}

// ArrivalRate returns the mean number of bursts that start per unit of time.
func (b Bursts) ArrivalRate() float64 { return b.arrivalRate }

// BurstRate returns the rate at which one burst flows.
func (b Bursts) BurstRate() float64 { return b.burstRate }

// Duration returns the law of a burst's length.
func (b Bursts) Duration() dist.Dist { return b.duration.Law }

// Mean returns the mean rate.
func (b Bursts) Mean() float64 { return b.arrivalRate * b.burstRate * b.duration.Mean }

func (b Bursts) covariance() cycle.Overlap {
	return cycle.Overlap{Period: b.duration, Power: b.arrivalRate * b.burstRate * b.burstRate}
}

// Variance returns the variance of the work in time t.
func (b Bursts) Variance(t float64) (float64, error) {
	return b.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (b Bursts) VarianceContext(ctx context.Context, t float64) (float64, error) {
	return b.covariance().Variance(ctx, t)
}

// Hurst returns (3 - α)/2 for durations with a tail like x^-α, α < 2, and otherwise 1/2.
func (b Bursts) Hurst() (float64, error) { return tailHurst(b.duration), nil }

// Slot returns 0.
func (Bursts) Slot() float64 { return 0 }

func (b Bursts) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	return b.covariance().At(ctx, lag, dt)
}

func (b Bursts) spectrum(ctx context.Context, f float64) (float64, error) {
	return b.covariance().Density(ctx, f)
}

// effectiveBandwidth is λ (E[exp(θ r D)] - 1)/θ.
func (b Bursts) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	if err := checkLight(ctx, "duration", b.duration.Law); err != nil {
		return 0, err
	}
	v, err := dist.LogMGFContext(ctx, b.duration.Law, theta*b.burstRate)
	return b.arrivalRate * math.Expm1(v) / theta, err
}

func (b Bursts) withArrivalRate(rate float64) (Source, error) {
	b.arrivalRate = rate
	b.description = describe(b.name, append([]Param{{"arrival_rate", rate}}, b.list[1:]...)...)
	return b, checkScale("arrival_rate", rate)
}

// merge pools bursts of one rate. Unlike durations become a mixture.
func (b Bursts) merge(other Source) (Source, bool) {
	o, ok := other.(Bursts)
	if !ok || o.burstRate != b.burstRate {
		return nil, false
	}
	rate := b.arrivalRate + o.arrivalRate
	if sameLaw(b.duration.Law, o.duration.Law) {
		sum, err := b.withArrivalRate(rate)
		return sum, err == nil
	}
	mixed, err := dist.NewMixture([]dist.Dist{b.duration.Law, o.duration.Law}, []float64{b.arrivalRate, o.arrivalRate})
	if err != nil {
		return nil, false
	}
	sum, err := NewBursts(rate, b.burstRate, mixed)
	return sum, err == nil
}

func (b Bursts) copies(n int) (Source, error) { return b.withArrivalRate(b.arrivalRate * float64(n)) }

func (b Bursts) asBursts() Bursts { return b }

func (b Bursts) eventRate(float64) float64 { return 2 * b.arrivalRate }

func (b Bursts) backlogIndex(_ int, spare float64) float64 {
	return periodsToOverload(spare, b.burstRate) * (dist.TailIndex(b.duration.Law) - 1)
}
