package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// Part is a number of independent copies of a source.
type Part struct {
	Source Source
	Count  int
}

// A model that is closed under superposition has these optional methods.
type (
	merger interface {
		merge(other Source) (Source, bool)
	}
	copier interface {
		copies(n int) (Source, error)
	}
)

func checkCopies(name string, n float64) error { return check.Closed(name, n, 1, 1e15) }

// Parts returns the independent parts of a superposition, none of which is one
// itself. Any other source is its own single part.
func Parts(s Source) []Part {
	if v, ok := s.(interface{ components() []Part }); ok {
		return slices.Clone(v.components())
	}
	return []Part{{s, 1}}
}

// Superpose returns the sum of independent sources. Poisson processes, like
// on-off sources, bursts of one rate and like Gaussian sources merge into one of
// their kind. Any other sum keeps each view, such as [AsMAP], that all its parts have.
func Superpose(sources ...Source) (Source, error) {
	if len(sources) == 0 {
		return nil, fmt.Errorf("sources is empty; it must hold at least one source")
	}
	var parts []Part
	for i, s := range sources {
		if s == nil {
			return nil, fmt.Errorf("sources[%d] is missing; it must be a source", i)
		}
		for _, p := range Parts(s) {
			parts = absorb(parts, p)
		}
	}
	return newSum(parts)
}

// absorb merges p into the first part that takes it, or else appends it.
func absorb(parts []Part, p Part) []Part {
	for i, old := range parts {
		if m, ok := old.Source.(merger); ok && old.Count == 1 && p.Count == 1 {
			if merged, ok := m.merge(p.Source); ok {
				parts[i].Source = merged
				return parts
			}
		}
		if sameSource(old.Source, p.Source) {
			parts[i].Count += p.Count
			return parts
		}
	}
	return append(parts, p)
}

// sameSource finds equal sources that have no closed sum. As copies they need far
// fewer states, and their theory is computed once.
func sameSource(a, b Source) bool {
	equal := func(x, y chain.Matrix) bool { return slices.EqualFunc(x, y, slices.Equal) }
	switch a := a.(type) {
	case MAP:
		b, ok := b.(MAP)
		return ok && equal(a.d0, b.d0) && equal(a.d1, b.d1)
	case MarkovFluid:
		b, ok := b.(MarkovFluid)
		return ok && slices.Equal(a.rates, b.rates) && equal(a.generator, b.generator)
	case *Multiscale:
		b, ok := b.(*Multiscale)
		return ok && a == b
	case Renewal:
		b, ok := b.(Renewal)
		return ok && a.gap.Mean == b.gap.Mean && sameLaw(a.gap.Law, b.gap.Law)
	}
	return false
}

// Copies returns the sum of n independent copies of s. Neither it nor the theory
// of the result takes time that grows with n.
func Copies(s Source, n int) (Source, error) {
	if err := checkCopies("n", float64(n)); err != nil || n == 1 {
		return s, err
	}
	parts := Parts(s)
	for i, p := range parts {
		if err := checkCopies("the number of copies", float64(n)*float64(p.Count)); err != nil {
			return nil, err
		}
		parts[i].Count *= n
		if c, ok := p.Source.(copier); ok {
			all, err := c.copies(parts[i].Count)
			if err != nil {
				return nil, err
			}
			parts[i] = Parts(all)[0] // a model may leave its copies apart
		}
	}
	return newSum(parts)
}

// sum is a superposition that has no simpler form.
type sum struct {
	parts []Part
	slot  float64
}

func newSum(parts []Part) (Source, error) {
	s := sum{parts: parts}
	for _, p := range parts {
		s.slot = max(s.slot, p.Source.Slot())
	}
	for _, p := range parts {
		slot := p.Source.Slot()
		if slot > 0 {
			if _, err := slotsPer(slot, s.slot); err != nil {
				return nil, fmt.Errorf("the sources have slots of %g and %g; the longest dt must be a whole multiple of the others",
					slot, s.slot)
			}
		}
	}
	return s.simplest(), nil
}

// simplest returns the only source in s if there is just one, and otherwise s.
func (s sum) simplest() Source {
	if len(s.parts) == 1 && s.parts[0].Count == 1 {
		return s.parts[0].Source
	}
	return s
}

func (s sum) components() []Part { return s.parts }

func (s sum) String() string {
	text := func(p Part) string {
		if p.Count == 1 {
			return p.Source.String()
		}
		return fmt.Sprintf("traffic.copies(%v, %d)", p.Source, p.Count)
	}
	if len(s.parts) == 1 {
		return text(s.parts[0])
	}
	return "traffic.superpose(" + check.Join(s.parts, text) + ")"
}

func (s sum) params() []Param {
	if len(s.parts) == 1 {
		return []Param{{"source", s.parts[0].Source}, {"n", s.parts[0].Count}}
	}
	sources := make([]Source, len(s.parts))
	for i, p := range s.parts {
		sources[i] = p.Source
		if p.Count > 1 {
			sources[i] = sum{s.parts[i : i+1], p.Source.Slot()}
		}
	}
	return []Param{{"sources", sources}}
}

// total adds up a figure that is additive over independent sources.
func (s sum) total(figure func(Source) (float64, error)) (float64, error) {
	total := 0.0
	for _, p := range s.parts {
		v, err := figure(p.Source)
		if err != nil {
			return 0, err
		}
		total += float64(p.Count) * v
	}
	return total, nil
}

func (s sum) Mean() float64 {
	mean := 0.0
	for _, p := range s.parts {
		mean += float64(p.Count) * p.Source.Mean()
	}
	return mean
}

func (s sum) Variance(t float64) (float64, error) { return s.VarianceContext(context.Background(), t) }

func (s sum) VarianceContext(ctx context.Context, t float64) (float64, error) {
	return s.total(func(p Source) (float64, error) { return VarianceContext(ctx, p, t) })
}

// Hurst is the largest of the parts, whose variance grows fastest. A constant
// part has no variance, and does not count.
func (s sum) Hurst() (float64, error) {
	h := math.Inf(-1)
	for _, p := range s.parts {
		if isConstant(p.Source) {
			continue
		}
		v, err := p.Source.Hurst()
		if err != nil {
			return 0, err
		}
		h = max(h, v)
	}
	if math.IsInf(h, -1) {
		return 0.5, nil
	}
	return h, nil
}

func (s sum) Slot() float64 { return s.slot }

func (s sum) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	return s.total(func(p Source) (float64, error) { return Autocovariance(ctx, p, lag, dt) })
}

func (s sum) spectrum(ctx context.Context, f float64) (float64, error) {
	return s.total(func(p Source) (float64, error) { return Spectrum(ctx, p, f) })
}

func (s sum) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	return s.total(func(p Source) (float64, error) { return EffectiveBandwidth(ctx, p, theta) })
}
