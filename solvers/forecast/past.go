package forecast

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Past is measured traffic to forecast from. Its time is in seconds.
type Past struct {
	record record
	// fine, if set, is the same traffic with the bursts that the record hides.
	fine traffic.Source
}

// FromSeries returns the past that a series shows.
func FromSeries(x series.Series) Past { return Past{record: slots{x}} }

// FromEvents returns the past that packets show.
func FromEvents(e series.Events) Past { return Past{record: packets{e}} }

// FromRefined returns the past that counters show, with the bursts of a finer
// model of the same period. The future is taken to need the same factor for
// bursts as that period did.
func FromRefined(counters series.Series, fine traffic.Source) Past {
	return Past{record: slots{counters}, fine: fine}
}

// traffic returns the finest view of the past.
func (p Past) traffic(ctx context.Context) (traffic.Source, error) {
	if p.fine != nil {
		return p.fine, nil
	}
	return p.record.source(ctx)
}

// leastCount is the fewest slots or packets that give every block two.
const leastCount = 2 * blocks

// A record is a series or events. Times count from its start.
type record interface {
	validate() error
	duration() float64
	// resolution is the shortest time that can be cut from it.
	resolution() float64
	// cut returns what lies in the spans, end to end.
	cut(spans ...span) record
	// scaled multiplies the work at each time t by factor(t).
	scaled(factor func(t float64) float64) record
	rate() float64
	source(ctx context.Context) (traffic.Source, error)
	// count is the number of floats that it holds.
	count() int
}

// span is the time from one moment to another.
type span struct{ from, to float64 }

type slots struct{ series.Series }

func (s slots) duration() float64   { return s.Duration() }
func (s slots) resolution() float64 { return s.Dt }
func (s slots) rate() float64       { return s.Rate() }
func (s slots) count() int          { return len(s.Values) }

func (s slots) validate() error {
	if err := s.Validate(); err != nil {
		return err
	}
	if len(s.Values) < leastCount {
		return fmt.Errorf("the series has %d values; a forecast needs at least %d", len(s.Values), leastCount)
	}
	return nil
}

func (s slots) source(context.Context) (traffic.Source, error) { return link.Measured(s.Series) }

func (s slots) cut(spans ...span) record {
	ranges := make([]series.Span, len(spans))
	for i, sp := range spans {
		from := min(max(int(math.Round(sp.from/s.Dt)), 0), len(s.Values)-1)
		to := min(max(int(math.Round(sp.to/s.Dt)), from+1), len(s.Values))
		ranges[i] = series.Span{From: from, To: to}
	}
	if len(ranges) == 1 {
		return slots{s.Slice(ranges[0].From, ranges[0].To)}
	}
	return slots{s.Join(ranges...)}
}

func (s slots) scaled(factor func(t float64) float64) record {
	s.Values = slices.Clone(s.Values)
	for i := range s.Values {
		s.Values[i] *= factor((float64(i) + 0.5) * s.Dt)
	}
	return s
}

type packets struct{ series.Events }

func (p packets) duration() float64   { return p.Times[len(p.Times)-1] - p.Times[0] }
func (p packets) resolution() float64 { return p.duration() / float64(len(p.Times)) }
func (p packets) count() int          { return 2 * len(p.Times) }

func (p packets) rate() float64 {
	if p.Sizes == nil {
		return float64(len(p.Times)) / p.duration()
	}
	return floats.Sum(p.Sizes) / p.duration()
}

func (p packets) validate() error {
	if err := p.Validate(); err != nil {
		return err
	}
	if len(p.Times) < leastCount || p.duration() == 0 {
		return fmt.Errorf("there are %d events over %g; a forecast needs at least %d, at different times", len(p.Times), p.duration(), leastCount)
	}
	return nil
}

func (p packets) source(ctx context.Context) (traffic.Source, error) {
	return link.Captured(ctx, p.Events)
}

func (p packets) size(i int) float64 {
	if p.Sizes == nil {
		return 1
	}
	return p.Sizes[i]
}

// cut marks both ends with an empty packet, so that silence there counts as time.
func (p packets) cut(spans ...span) record {
	joined := series.Events{Times: []float64{0}, Sizes: []float64{0}}
	length := 0.0
	for _, sp := range spans {
		start := p.Times[0] + sp.from
		first, _ := slices.BinarySearch(p.Times, start)
		for i := first; i < len(p.Times) && p.Times[i]-start <= sp.to-sp.from; i++ {
			joined.Times = append(joined.Times, length+(p.Times[i]-start))
			joined.Sizes = append(joined.Sizes, p.size(i))
		}
		length += sp.to - sp.from
	}
	joined.Times = append(joined.Times, length)
	joined.Sizes = append(joined.Sizes, 0)
	return packets{joined}
}

func (p packets) scaled(factor func(t float64) float64) record {
	sizes := make([]float64, len(p.Times))
	for i, t := range p.Times {
		sizes[i] = p.size(i) * factor(t-p.Times[0])
	}
	p.Sizes = sizes
	return p
}
