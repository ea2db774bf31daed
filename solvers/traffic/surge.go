package traffic

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
)

// Units returns s as copies of the smallest sources that it is made of: single
// on-off sources, thin streams of bursts, or else the parts of its sum. Paths of
// each are stationary, so a varying Poisson rate gets a random phase.
func Units(s Source) ([]Part, error) {
	var units []Part
	for _, p := range Parts(s) {
		base, marks := Unmarked(p.Source)
		// Copies of a marked source keep their marks outside the sum.
		for _, stream := range Parts(base) {
			unit, err := unitOf(stream.Source, marks)
			if err != nil {
				return nil, err
			}
			units = append(units, Part{unit.Source, unit.Count * stream.Count * p.Count})
		}
	}
	return units, nil
}

// unitOf returns a source that is no sum as copies of its unit, each with the given marks.
func unitOf(s Source, marks Marks) (unit Part, err error) {
	unit = Part{s, 1}
	divisible, ok := s.(interface{ unit() (Part, error) })
	if ok {
		unit, err = divisible.unit()
	}
	if err == nil && (marks.Batch != nil || marks.Size != nil) {
		unit.Source, err = NewCompound(unit.Source, marks.Batch, marks.Size)
	}
	return unit, err
}

func (s OnOff) unit() (Part, error) { return Part{s.withSources(1), s.sources}, nil } //nolint:unparam // as Units asks

// unit is so thin that two of its bursts seldom meet.
func (b Bursts) unit() (Part, error) {
	// A power of 2 is the quickest to add up again.
	count := 1 << int(min(max(8, math.Ceil(math.Log2(16*b.arrivalRate*b.duration.Mean))), bits.UintSize-2))
	thin, err := NewBursts(b.arrivalRate/float64(count), b.burstRate, b.duration.Law)
	return Part{thin, count}, err
}

func (p PoissonProfile) unit() (Part, error) {
	rates, dt := p.Profile()
	stationary, err := NewPoissonProfile(rates, dt, true)
	return Part{stationary, 1}, err
}

// A surgingSource knows the law of the largest single things that it sends.
type surgingSource interface {
	surge(ctx context.Context, t float64) func(excess float64) float64
}

// Surge returns the mean number of single bursts, arrivals or slots of s that each
// by themselves lift the work in an interval of length t above its mean by more than
// an excess, or nil if that is unknown. Where the number is small it is about the
// least that the chance of such an excess can be, and under heavy tails it is that
// chance (Nagaev, 1979).
func Surge(ctx context.Context, s Source, t float64) func(excess float64) float64 {
	surging, ok := s.(surgingSource)
	if !ok {
		return nil
	}
	return surging.surge(ctx, t)
}

// overlaps returns how many periods of law d cover more than u of an interval of
// length t, if one starts in each unit of time.
func overlaps(d dist.Dist, t, u float64) float64 {
	if u > t {
		return 0
	}
	return dist.Excess(d, u) + (t-u)*d.CCDF(u)
}

func (s OnOff) surge(ctx context.Context, t float64) func(float64) float64 {
	on, lift := dist.WithContext(ctx, s.on.Law), s.peak*(1-s.activity())
	return func(excess float64) float64 { return float64(s.sources) / s.cycle() * overlaps(on, t, excess/lift) }
}

func (b Bursts) surge(ctx context.Context, t float64) func(float64) float64 {
	duration := dist.WithContext(ctx, b.duration.Law)
	return func(excess float64) float64 { return b.arrivalRate * overlaps(duration, t, excess/b.burstRate) }
}

// surge sorts the periods by their overlap, in steps of a quarter of an octave.
func (s RenewalReward) surge(ctx context.Context, t float64) func(float64) float64 {
	rate, duration := dist.WithContext(ctx, s.rate), dist.WithContext(ctx, s.duration.Law)
	const step, halfStep = 1.189207115, 1.090507733
	lengths, counts := []float64{t}, []float64{overlaps(duration, t, t)}
	longer := counts[0]
	for u := t / step; u > min(t, s.duration.Mean)/16; u /= step {
		all := overlaps(duration, t, u)
		if all > longer {
			lengths = append(lengths, u*halfStep)
			counts = append(counts, all-longer)
			longer = all
		}
	}
	mean := s.Mean()
	return func(excess float64) float64 {
		sum := 0.0
		for i, u := range lengths {
			sum += counts[i] * rate.CCDF(mean+excess/u)
		}
		return sum / s.duration.Mean
	}
}

// surge takes the likelier of one large member and one large batch.
func (c Compound) surge(ctx context.Context, t float64) func(float64) float64 {
	members := meanOrOne(c.batch)
	size := meanOrOne(c.size)
	beyond := func(d dist.Dist) func(float64) float64 {
		if d == nil {
			return func(float64) float64 { return 0 }
		}
		return dist.WithContext(ctx, d).CCDF
	}
	largeSize, largeBatch := beyond(c.size), beyond(c.batch)
	// The large one takes the place of an ordinary one, if the interval holds any.
	ordinary := min(c.Mean()*t, members*size)
	return func(excess float64) float64 {
		work := excess + ordinary
		return c.base.Rate() * t * max(members*largeSize(work), largeBatch(work/size))
	}
}

func (m Modulated) surge(ctx context.Context, t float64) func(float64) float64 {
	return func(excess float64) float64 {
		chance := 0.0
		m.chain.Each(func(i, j int, weight float64) {
			chance += weight * dist.WithContext(ctx, m.chain.Law(i, j)).CCDF(m.slots.Mean+excess)
		})
		return t / m.dt * chance
	}
}

// slotSurge is the surge of slots with the given marginal. Large slots that come in
// runs add up, so it holds for a single slot, and in longer intervals for a power tail.
func slotSurge(ctx context.Context, marginal dist.Dist, slots float64) func(float64) float64 {
	marginal = dist.WithContext(ctx, marginal)
	if slots > 1 && math.IsInf(dist.TailIndex(marginal), 1) {
		return nil
	}
	mean := marginal.Mean()
	return func(excess float64) float64 { return slots * marginal.CCDF(mean+excess) }
}

func (s TES) surge(ctx context.Context, t float64) func(float64) float64 {
	return slotSurge(ctx, s.marginal, t/s.slot)
}

func (s Transformed) surge(ctx context.Context, t float64) func(float64) float64 {
	params := Params(s)
	i := slices.IndexFunc(params, func(p Param) bool { return p.Name == "marginal" })
	if i < 0 {
		return nil
	}
	return slotSurge(ctx, params[i].Value.(dist.Dist), t/s.slot)
}

// surge continues the stable tail as a power from far out. Without long memory, a
// jump of the motion in either direction lifts some interval, so the skewness fades.
func (s LFSN) surge(_ context.Context, t float64) func(float64) float64 {
	const far = 1e4
	weight := s.noise.CCDF(far)
	if s.hurst < 1/s.alpha {
		weight = (weight + s.noise.CDF(-far)) / 2
	}
	scale := s.scale * math.Pow(t, s.hurst)
	return func(excess float64) float64 { return weight * math.Pow(far*scale/excess, s.alpha) }
}
