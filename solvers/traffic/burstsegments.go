package traffic

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Segments implements [Fluid].
func (b Bursts) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	s, err := b.emptySegments(ctx, r)
	if err != nil {
		return nil, err
	}
	return s, b.inProgress(ctx, r, s.begin)
}

// SegmentsFrom is to Segments what [Bursts.PathFrom] is to a sampler.
func (b Bursts) SegmentsFrom(ctx context.Context, remaining []float64, r *rng.Stream) (Segments, error) {
	s, err := b.emptySegments(ctx, r)
	if err := check.First(checkRemaining(remaining), err); err != nil {
		return nil, err
	}
	s.begin(remaining)
	return s, nil
}

func (b Bursts) emptySegments(ctx context.Context, r *rng.Stream) (*burstSegments, error) {
	load := b.arrivalRate * b.duration.mean
	if err := job.Reserve(ctx, 4*load); err != nil {
		return nil, err
	}
	// Each window scans the bursts in progress, so it grows with their number.
	n := int(max(block, load/8))
	return &burstSegments{
		r: r, duration: b.duration.law, gap: 1 / b.arrivalRate, rate: b.burstRate,
		starts: make([]float64, n), buckets: make([]int32, 2*n+2), pending: make([]float64, 0, n+int(1.5*load)),
	}, nil
}

// burstSegments works in windows of a fixed number of bursts: it sorts the ends
// that fall in a window and merges them with the starts. That avoids the
// unpredictable branches of a heap, and is several times faster.
type burstSegments struct {
	r         *rng.Stream
	duration  dist.Dist
	gap, rate float64
	// Times count from the start of the window. ends is sorted, between the sentinels
	// 0 and +Inf, and pending holds the ends beyond the window.
	starts, ends, pending, due []float64
	buckets                    []int32
	// The window's segments from next on have not been read.
	durations, rates []float64
	next             int
}

func (s *burstSegments) begin(remaining []float64) {
	s.pending = append(s.pending, remaining...)
}

func (s *burstSegments) Next(durations, rates []float64) {
	for len(durations) > 0 {
		if s.next == len(s.durations) {
			s.nextWindow()
		}
		n := copy(durations, s.durations[s.next:])
		copy(rates[:n], s.rates[s.next:])
		durations, rates, s.next = durations[n:], rates[n:], s.next+n
	}
}

// merge walks through the window's starts and ends, from so many bursts in progress.
// Each step waits for the one before, so it walks in from both sides at once.
func (s *burstSegments) merge(active int) {
	// Times are not negative, so their bits order as they do, and compare sooner.
	starts, ends := s.starts, s.ends
	n := len(starts) + len(ends) - 2
	times, rates := slices.Grow(s.durations[:0], n)[:n], slices.Grow(s.rates[:0], n)[:n]
	i, j, rate := 0, len(starts)-1, s.rate
	for k, l := 0, n-1; k <= l; k, l = k+1, l-1 {
		// Before event k come i starts and k-i ends; up to event l, j+1 and l-j.
		start, end := int64(math.Float64bits(starts[i])), int64(math.Float64bits(ends[k-i+1]))
		times[k], rates[k] = math.Float64frombits(uint64(min(start, end))), rate*float64(active+2*i-k)
		i += 1 + int((end-start)>>63)
		start, end = int64(math.Float64bits(starts[max(j, 0)])), int64(math.Float64bits(ends[l-j]))
		start |= int64(j >> 63) // below every end, once no start is left
		j -= int(uint64(end-start) >> 63)
		times[l], rates[l] = math.Float64frombits(uint64(max(start, end))), rate*float64(active+2*(j+1)-l)
	}
	for k := n - 1; k > 0; k-- {
		times[k] -= times[k-1]
	}
	s.durations, s.rates, s.next = times, rates, 0
}

func (s *burstSegments) nextWindow() {
	old, n := len(s.pending), len(s.starts)
	all := slices.Grow(s.pending, n)[:old+n]
	fresh, width := all[old:], 0.0
	s.r.FillExp(s.starts)
	s.duration.Fill(s.r, fresh)
	for i, e := range s.starts {
		width += e * s.gap
		s.starts[i], fresh[i] = width, fresh[i]+width
	}
	due := slices.Grow(s.due[:0], len(all))[:len(all)]
	within, beyond := 0, 0
	for _, end := range all {
		due[within], all[beyond] = math.Abs(end), end-width
		ending := 0
		if end < width {
			ending = 1
		}
		within, beyond = within+ending, beyond+1-ending
	}
	s.due, s.pending = due[:within], all[:beyond]
	s.sortDue(width)
	s.merge(old)
}

// sortDue sorts in linear time. Ends are a Poisson process too, so they spread
// evenly over buckets, and little is left to do for an insertion sort.
func (s *burstSegments) sortDue(width float64) {
	s.ends = append(append(append(s.ends[:0], 0), s.due...), math.Inf(1))
	ends := s.ends[1:]
	if len(s.due) > 2*len(s.starts) { // a given start may crowd them
		slices.Sort(ends)
		return
	}
	scale := float64(len(s.buckets)-2) / width
	clear(s.buckets)
	for _, t := range s.due {
		s.buckets[int(t*scale)+1]++
	}
	total := int32(0)
	for i, n := range s.buckets {
		total += n
		s.buckets[i] = total
	}
	for _, t := range s.due {
		next := &s.buckets[int(t*scale)]
		ends[*next] = t
		*next++
	}
	for i := 1; i < len(ends); i++ {
		for j := i; j > 0 && ends[j] < ends[j-1]; j-- {
			ends[j], ends[j-1] = ends[j-1], ends[j]
		}
	}
}
