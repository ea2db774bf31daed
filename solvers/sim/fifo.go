package sim

import (
	"slices"

	"github.com/tscript/tscript/solvers/internal/heap"
)

// A station serves customers in their order of arrival, which fixes each wait on
// arrival and needs no calendar. There are three, each the fastest for its kind of queue.
type station interface {
	// serve takes customers who come after the gaps. It overwrites the start of both
	// slices with the waits and services of those admitted, and returns their number and work.
	serve(gaps, services []float64) (admitted int, work float64)
}

// lindley is one server with unlimited room, by the recursion of Lindley (1952).
type lindley struct{ backlog float64 }

func (s *lindley) serve(gaps, services []float64) (admitted int, work float64) {
	// The recursion runs on the negative, since min takes fewer instructions than max.
	lead := -s.backlog
	for i, service := range services[:len(gaps)] {
		lead = min(lead+gaps[i], 0)
		gaps[i] = -lead
		lead -= service
		work += service
	}
	s.backlog = -lead
	return len(gaps), work
}

// A clock is the time of the latest arrival.
type clock struct {
	now float64
	// Beyond horizon, the origin moves to now, so that waits keep their digits.
	horizon float64
	// A departure within slack of an arrival counts as before it.
	slack float64
}

func rebase(times []float64, now float64) {
	for i := range times {
		times[i] -= now
	}
}

// listed is a queue of few places. It keeps the departure time of everyone present
// in order, so it knows how many each arrival finds.
type listed struct {
	clock
	servers, places int
	// times[head:tail] are the departures.
	times      []float64
	head, tail int
	found      []int
}

// mostListed bounds the places of a listed station, which inserts in linear time.
const mostListed = 256

func newListed(c clock, servers, places int, busy []float64) *listed {
	s := &listed{clock: c, servers: servers, places: places, times: make([]float64, places+block), found: make([]int, places+1)}
	s.tail = copy(s.times, busy)
	slices.Sort(s.times[:s.tail])
	return s
}

func (s *listed) serve(gaps, services []float64) (admitted int, work float64) {
	times, now := s.times, s.now
	head, tail := 0, copy(times, times[s.head:s.tail])
	for i, service := range services[:len(gaps)] {
		now += gaps[i]
		if now > s.horizon {
			rebase(times[head:tail], now)
			now = 0
		}
		for due := now + s.slack; head < tail && times[head] <= due; {
			head++
		}
		present := tail - head
		s.found[present]++
		if present == s.places {
			continue
		}
		start := now
		if present >= s.servers {
			start = times[tail-s.servers]
		}
		end, j := start+service, tail
		for ; j > head && times[j-1] > end; j-- {
			times[j] = times[j-1]
		}
		times[j] = end
		tail++
		gaps[admitted], services[admitted] = start-now, service
		admitted++
		work += service
	}
	s.now = now
	s.head = head
	s.tail = tail
	return admitted, work
}

// pooled is any queue. It keeps the times at which the servers fall free in a heap
// (Kiefer and Wolfowitz 1955).
type pooled struct {
	clock
	free heap.Keys
	// room is the number who may wait, or -1 for no limit. With a limit, starts[head:]
	// are the times at which those waiting will be served.
	room   int
	starts []float64
	head   int
}

func newPooled(c clock, servers, places int, busy []float64) *pooled {
	s := &pooled{clock: c, free: make(heap.Keys, servers), room: max(places-servers, -1)}
	for _, end := range busy {
		s.free.Replace(end, struct{}{})
	}
	return s
}

func (s *pooled) serve(gaps, services []float64) (admitted int, work float64) {
	if s.head > len(s.starts)/2 {
		s.starts, s.head = append(s.starts[:0], s.starts[s.head:]...), 0
	}
	for i, service := range services[:len(gaps)] {
		s.now += gaps[i]
		if s.now > s.horizon {
			s.free.Shift(-s.now)
			rebase(s.starts, s.now)
			s.now = 0
		}
		start := s.now
		if s.free[0].Key > s.now+s.slack {
			start = s.free[0].Key
			if s.room >= 0 && !s.join(start) {
				continue
			}
		}
		s.free.Replace(start+service, struct{}{})
		gaps[admitted], services[admitted] = start-s.now, service
		admitted++
		work += service
	}
	return admitted, work
}

// join takes a waiting place until start, if there is one.
func (s *pooled) join(start float64) bool {
	for s.head < len(s.starts) && s.starts[s.head] <= s.now+s.slack {
		s.head++
	}
	if len(s.starts)-s.head == s.room {
		return false
	}
	s.starts = append(s.starts, start)
	return true
}
