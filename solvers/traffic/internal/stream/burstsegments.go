package stream

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// BurstSegments works in windows of a fixed number of bursts: it sorts the ends
// that fall in a window and merges them with the starts. That avoids the
// unpredictable branches of a heap, and is several times faster.
//
// Times count from the start of the window, which ends at its last start.
type BurstSegments struct {
	r         *rng.Stream
	duration  dist.Dist
	gap, rate float64

	starts  []float64
	due     []float64 // the ends within the window, in no order
	ends    []float64 // the same in order, between the sentinels 0 and +Inf
	pending []float64 // the ends beyond the window
	buckets []int32   // for sorting

	// The window's segments, of which those from next on have not been read.
	durations, rates []float64
	next             int
}

// Segments returns the stretches of constant rate, with no burst in progress at the start.
func (b Bursts) Segments(ctx context.Context, r *rng.Stream) (*BurstSegments, error) {
	load := b.Load()
	if err := job.Reserve(ctx, 4*load); err != nil {
		return nil, err
	}
	// Each window scans the bursts in progress, so it grows with their number.
	bursts := int(max(Block, load/8))
	return &BurstSegments{
		r:        r,
		duration: dist.WithContext(ctx, b.Duration),
		gap:      1 / b.ArrivalRate,
		rate:     b.BurstRate,
		starts:   make([]float64, bursts),
		pending:  make([]float64, 0, bursts+int(1.5*load)),
		buckets:  make([]int32, 2*bursts+2),
	}, nil
}

// Begin adds bursts that are in progress at the start, with the time left to each.
func (s *BurstSegments) Begin(remaining []float64) {
	s.pending = append(s.pending, remaining...)
}

// Next implements [Events].
func (s *BurstSegments) Next(durations, rates []float64) {
	for len(durations) > 0 {
		if s.next == len(s.durations) {
			s.nextWindow()
		}
		n := copy(durations, s.durations[s.next:])
		copy(rates[:n], s.rates[s.next:])
		s.next += n
		durations, rates = durations[n:], rates[n:]
	}
}

func (s *BurstSegments) nextWindow() {
	inProgress := len(s.pending)
	width := s.drawBursts()
	s.takeDue(width)
	s.sortDue(width)
	s.merge(inProgress)
}

// drawBursts draws the starts of a window, adds their ends to pending, and returns its width.
func (s *BurstSegments) drawBursts() (width float64) {
	old := len(s.pending)
	s.pending = resize(s.pending, old+len(s.starts))
	starts, ends := s.starts, s.pending[old:]
	s.r.FillExp(starts)
	s.duration.Fill(s.r, ends)
	for i, gap := range starts {
		width += gap * s.gap
		starts[i] = width
		ends[i] += width
	}
	return width
}

// takeDue moves the ends within the window from pending to due, and dates the others
// from the next window. To spare a branch it writes each to both, and counts it in one.
func (s *BurstSegments) takeDue(width float64) {
	pending, due := s.pending, resize(s.due, len(s.pending))
	within, beyond := 0, 0
	for _, end := range pending {
		due[within] = math.Abs(end) // -0 would upset the order of the bits in merge
		pending[beyond] = end - width
		isDue := one(end < width)
		within += isDue
		beyond += 1 - isDue
	}
	s.due, s.pending = due[:within], pending[:beyond]
}

// sortDue sorts in linear time. Ends are a Poisson process too, so they spread
// evenly over buckets, and little is left to do for an insertion sort.
func (s *BurstSegments) sortDue(width float64) {
	s.ends = append(s.ends[:0], 0)
	s.ends = append(s.ends, s.due...)
	s.ends = append(s.ends, math.Inf(1))
	ends := s.ends[1:]
	if len(s.due) > 2*len(s.starts) { // a given start may crowd them
		slices.Sort(ends)
		return
	}
	// Count each bucket one place up, so that the running totals say where each begins.
	perTime := float64(len(s.buckets)-2) / width
	clear(s.buckets)
	for _, t := range s.due {
		s.buckets[int(t*perTime)+1]++
	}
	total := int32(0)
	for i, count := range s.buckets {
		total += count
		s.buckets[i] = total
	}
	for _, t := range s.due {
		place := &s.buckets[int(t*perTime)]
		ends[*place] = t
		*place++
	}
	for i := 1; i < len(ends); i++ {
		for j := i; j > 0 && ends[j] < ends[j-1]; j-- {
			ends[j], ends[j-1] = ends[j-1], ends[j]
		}
	}
}

// merge turns the window's starts and ends into segments, from so many bursts in
// progress. Each step of a merge waits for the one before, so two run at once:
// one from the first event forwards, and one from the last backwards.
func (s *BurstSegments) merge(inProgress int) {
	starts, ends := s.starts, s.ends
	events := len(starts) + len(ends) - 2
	times, rates := resize(s.durations, events), resize(s.rates, events)
	// rateBefore is the rate up to an event, given how many of the earlier ones are starts.
	burstRate := s.rate
	rateBefore := func(event, started int) float64 { return burstRate * float64(inProgress+2*started-event) }

	firstStart, lastStart := 0, len(starts)-1 // of those not yet merged
	for front, back := 0, events-1; front <= back; front, back = front+1, back-1 {
		start := ordinal(starts[firstStart])
		end := ordinal(ends[front-firstStart+1])
		times[front] = timeOf(min(start, end))
		rates[front] = rateBefore(front, firstStart)
		firstStart += 1 - negative(end-start)

		start = ordinal(starts[max(lastStart, 0)])
		start |= int64(lastStart >> 63) // -1, below every end, once no start is left
		end = ordinal(ends[back-lastStart])
		lastStart -= negative(end - start)
		times[back] = timeOf(max(start, end))
		rates[back] = rateBefore(back, lastStart+1)
	}
	for k := events - 1; k > 0; k-- {
		times[k] -= times[k-1]
	}
	s.durations, s.rates = times, rates
	s.next = 0
}

// ordinal is the bits of a time that is not negative. They order as the times do,
// and compare sooner.
func ordinal(time float64) int64 { return int64(math.Float64bits(time)) }

func timeOf(ordinal int64) float64 { return math.Float64frombits(uint64(ordinal)) }

// negative is 1 if x is, and otherwise 0.
func negative(x int64) int { return int(uint64(x) >> 63) }

// resize returns values with length n, in the same memory if that has room.
func resize(values []float64, n int) []float64 {
	return slices.Grow(values, max(n-len(values), 0))[:n]
}
