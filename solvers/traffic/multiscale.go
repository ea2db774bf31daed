package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lazy"
	"github.com/tscript/tscript/solvers/internal/quantile"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/cascade"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
)

// Scale is the law of the work per slot, averaged over a window of some length.
type Scale struct {
	// Scores and Quantiles are the corners of its normal quantile plot.
	Scores, Quantiles []float64
	// Tail is the mean of the exponential tail that follows the last corner.
	Tail float64
	// Variance is that of the average.
	Variance float64
}

// Multiscale is traffic described by the law of its work in windows of 1, 2, 4,
// ... slots. A queue overflows when some window brings too much, so these laws
// hold what a queue feels: the marginal, and the correlation at each time scale
// as it acts in the upper tail. Longer windows follow a Hurst parameter.
type Multiscale struct {
	timeSeries
	// windows[j] is the law of the average over 2^j slots.
	windows []quantile.Law
	needs   Needs
	cascade *lazy.Cell[*cascade.Fitted]
}

// NewMultiscale returns the source with the given mean work per unit of time,
// whose windows of 2^j slots of length dt follow scales[j]. Each scale's scores
// are shifted by the little that gives it exactly that mean.
func NewMultiscale(mean, hurst float64, scales []Scale, dt float64) (*Multiscale, error) {
	err := check.First(checkSlotted(mean, dt), check.ClosedOpen("hurst", hurst, 0.5, 1),
		check.Closed("the number of scales", float64(len(scales)), 1, 40))
	if err != nil {
		return nil, err
	}
	s := &Multiscale{cascade: new(lazy.Cell[*cascade.Fitted])}
	var scores, quantiles [][]float64
	var tails, variances []float64
	for j, scale := range scales {
		if err := scale.validate(j); err != nil {
			return nil, err
		}
		law, ok := withMean(scale.law(s.windows), mean*dt)
		if !ok {
			own, _ := law.Moments()
			return nil, fmt.Errorf("quantiles[%d] has a mean of %g a slot, too far from mean * dt, %g", j, own, mean*dt)
		}
		s.windows = append(s.windows, law)
		scores = append(scores, slices.Clone(scale.Scores))
		quantiles = append(quantiles, slices.Clone(scale.Quantiles))
		tails = append(tails, scale.Tail)
		variances = append(variances, scale.Variance)
	}
	call := describeSlotted("multiscale", dt, Param{"mean", mean}, Param{"hurst", hurst}, Param{"variances", variances},
		Param{"scores", scores}, Param{"quantiles", quantiles}, Param{"tails", tails})
	s.timeSeries = timeSeries{call, sequence.HaarThrough(variances, hurst), mean, dt, hurst}
	return s, nil
}

func (s Scale) validate(j int) error {
	name := func(list string) string { return fmt.Sprintf("%s[%d]", list, j) }
	err := check.First(check.Closed(name("tails"), s.Tail, 0, 1e100), check.Closed(name("variances"), s.Variance, 0, 1e200),
		check.Closed("the length of "+name("scores"), float64(len(s.Scores)), 2, 1000),
		check.Each(name("scores"), s.Scores, func(name string, z float64) error { return check.Closed(name, z, -8, 8) }),
		check.Each(name("quantiles"), s.Quantiles, func(name string, x float64) error { return check.Closed(name, x, -1e100, 1e100) }))
	switch {
	case err != nil:
		return err
	case len(s.Quantiles) != len(s.Scores):
		return fmt.Errorf("%s has %d values; it must have one for each of the %d in %s",
			name("quantiles"), len(s.Quantiles), len(s.Scores), name("scores"))
	case !slices.IsSorted(s.Quantiles):
		return fmt.Errorf("%s is %s; it must never fall", name("quantiles"), check.List(s.Quantiles))
	}
	for i := 1; i < len(s.Scores); i++ {
		if s.Scores[i] < s.Scores[i-1]+1e-4 {
			return fmt.Errorf("%s is %s; it must rise, in steps of at least 0.0001", name("scores"), check.List(s.Scores))
		}
	}
	return nil
}

// law draws the tail. Measured windows overlap, so the highest is less rare than
// its rank says, by about a third of its length in slots; the tail makes that up
// within its first decades. It stays below that of the shorter windows, so that
// a peak rate holds at every scale.
func (s Scale) law(shorter []quantile.Law) quantile.Law {
	l := quantile.Law{Z: slices.Clone(s.Scores), X: slices.Clone(s.Quantiles)}
	last, top := l.Z[len(l.Z)-1], l.X[len(l.X)-1]
	overlap := max(0, math.Log(math.Ldexp(1, len(shorter))/3))
	for z := last + 0.5; z < quantile.Far+0.5; z += max(0.5, z/8) {
		rarer := numeric.NormalLogTail(last) - numeric.NormalLogTail(z)
		x := top + s.Tail*(rarer-overlap*math.Expm1(-rarer/2))
		if len(shorter) > 0 {
			x = max(top, min(x, shorter[len(shorter)-1].At(z)))
		}
		l.Z, l.X = append(l.Z, z), append(l.X, x)
	}
	return l
}

// withMean shifts the scores of l, which unlike a shift of its values keeps idle
// slots at zero and a peak rate in place.
func withMean(l quantile.Law, mean float64) (quantile.Law, bool) {
	shifted := func(by float64) quantile.Law {
		z := slices.Clone(l.Z)
		for i := range z {
			z[i] += by
		}
		return quantile.Law{Z: z, X: l.X}
	}
	excess := func(by float64) float64 {
		own, _ := shifted(by).Moments()
		return own - mean
	}
	if math.Abs(excess(0)) <= 1e-9*math.Abs(mean) {
		return l, true
	}
	by, err := numeric.RootWithin(excess, -1, 1, 1e-12)
	if err != nil {
		return l, false
	}
	return shifted(by), true
}

func (s *Multiscale) asMultiscale() *Multiscale { return s }

// Longest is the length in time of the longest window whose law is given.
func (s *Multiscale) Longest() float64 { return math.Ldexp(s.slot, len(s.windows)-1) }

// Window returns the law of the mean rate over a time t of at least one slot,
// less [Multiscale.Mean].
func (s *Multiscale) Window(t float64) quantile.Law {
	slots, top := max(1, t/s.slot), len(s.windows)-1
	octave, share := math.Modf(math.Log2(slots))
	j := int(octave)
	if j < top {
		return quantile.Blend(s.windows[j], s.windows[j+1], share).Affine(-s.rate*s.slot, 1/s.slot)
	}
	law, factor := s.windows[top].Affine(-s.rate*s.slot, 1/s.slot), t/s.Longest()
	if factor <= 1 {
		return law
	}
	_, sd := law.Moments()
	return law.Widened(factor, sd*math.Pow(factor, s.exponent-1))
}

func (s *Multiscale) spectrum(ctx context.Context, f float64) (float64, error) {
	if f == 0 && s.exponent > 0.5 && s.law.SumVariance(1) > 0 {
		return math.Inf(1), nil
	}
	return s.timeSeries.spectrum(ctx, f)
}

// Sampler prepares paths of a cascade. The longest windows are fractional
// Gaussian noise mapped onto their law. Each is then split in two, down to single
// slots, and the halves are mapped onto the law of their own scale. So the
// marginal is the model's, and the laws and variances of longer windows are close.
func (s *Multiscale) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	return inOwnSlots(s.slot, n, dt, func(n int) (Sampler, error) {
		longest := n>>(len(s.windows)-1) + cascade.Ahead
		noise, err := sequence.NewEmbedding(ctx, longest, 0, 1, sequence.FGN{Hurst: s.exponent}.Correlations)
		if err != nil {
			return nil, err
		}
		fitted, err := s.cascade.Get(ctx, func() (*cascade.Fitted, error) { return cascade.Fit(ctx, s.windows, s.law) })
		if err != nil {
			return nil, err
		}
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
			scores, err := noise.Start(ctx, rng.New(r.Uint64()))
			if err != nil {
				return nil, err
			}
			return fitted.Path(scores, r), nil
		}), nil
	})
}

// String gives the script call that rebuilds the source. Unlike that of other
// models it is never abridged or rounded, since nobody could type it from memory.
func (s *Multiscale) String() string {
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	list := func(values []float64) string {
		texts := make([]string, len(values))
		for i, x := range values {
			texts[i] = number(x)
		}
		return "[" + strings.Join(texts, ", ") + "]"
	}
	fields := make([]check.Field, len(s.list))
	for i, p := range s.list {
		fields[i].Key = p.Name
		switch v := p.Value.(type) {
		case float64:
			fields[i].Value = number(v)
		case []float64:
			fields[i].Value = list(v)
		case [][]float64:
			rows := make([]string, len(v))
			for j, row := range v {
				rows[j] = list(row)
			}
			fields[i].Value = "[" + strings.Join(rows, ", ") + "]"
		}
	}
	return check.Call("traffic.multiscale", fields...)
}
