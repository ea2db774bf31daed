package sim

import "slices"

// A station serves customers in their order of arrival. There are three, each the
// fastest for its kind of queue.
type station interface {
	// serve takes customers who come after the gaps. It overwrites the start of gaps
	// with the waits of those admitted, and returns their number and their work.
	serve(gaps, services []float64) (admitted int, work float64)
}

// lindley is one server with unlimited room.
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
	times, now, head := s.times, s.now, 0
	tail := copy(times, times[s.head:s.tail])
	for i, service := range services[:len(gaps)] {
		if now += gaps[i]; now > s.horizon {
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
		times[j], gaps[admitted] = end, start-now
		tail, admitted, work = tail+1, admitted+1, work+service
	}
	s.now, s.head, s.tail = now, head, tail
	return admitted, work
}

// pooled is any queue. It keeps the times at which the servers fall free in a heap.
type pooled struct {
	clock
	free []float64
	// room is the number who may wait, or -1 for no limit. With a limit, starts[head:]
	// are the times at which those waiting will be served.
	room   int
	starts []float64
	head   int
}

func newPooled(c clock, servers, places int, busy []float64) *pooled {
	s := &pooled{clock: c, free: make([]float64, servers), room: max(places-servers, -1)}
	copy(s.free, busy)
	slices.Sort(s.free)
	return s
}

func (s *pooled) serve(gaps, services []float64) (admitted int, work float64) {
	if s.head > len(s.starts)/2 {
		s.starts, s.head = append(s.starts[:0], s.starts[s.head:]...), 0
	}
	for i, service := range services[:len(gaps)] {
		if s.now += gaps[i]; s.now > s.horizon {
			rebase(s.free, s.now)
			rebase(s.starts, s.now)
			s.now = 0
		}
		start := s.now
		if s.free[0] > s.now+s.slack {
			if start = s.free[0]; s.room >= 0 && !s.join(start) {
				continue
			}
		}
		replaceLeast(s.free, start+service)
		gaps[admitted] = start - s.now
		admitted, work = admitted+1, work+service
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

func replaceLeast(heap []float64, t float64) {
	i := 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) {
			child += one(heap[child+1] < heap[child])
		}
		if t <= heap[child] {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = t
}
