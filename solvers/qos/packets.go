package qos

import (
	"context"
	"math"
)

// lane is the queue of one class of packets.
type lane struct {
	packets
	// The packets from head up to arrived are present.
	head, arrived int
	// left is what remains of the head, and backlog of them all.
	left, backlog float64
	// tag is the head's place in the order of service, the least first.
	tag  float64
	rate float64
}

func (q *lane) busy() bool { return q.head < q.arrived }

// scheduler serves the lanes of a link.
type scheduler struct {
	Link
	lanes []lane
	// sending is the lane whose packet must end before another begins, or -1.
	sending int
	// virtualTime is the tag of the packet that began last.
	virtualTime float64
}

// replayPackets goes from each arrival or departure to the next. Time averages end
// with the span, and the link then runs on until every packet has its delay.
func (t *Traffic) replayPackets(ctx context.Context, l Link, tallies []tally) error {
	s := scheduler{Link: l, sending: -1}
	for _, p := range t.packets {
		s.lanes = append(s.lanes, lane{packets: p})
	}
	// The time is a mark and what has passed since, which keeps the digits of a short delay in a long capture.
	var mark, passed float64
	for step := 0; ; step++ {
		if step%lookEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		next := s.admit(mark)
		if mark < t.span {
			next = min(next, t.span)
		}
		ending, length := s.divide()
		if next-mark-passed < length {
			ending, length = -1, max(0, next-mark-passed)
		}
		if math.IsInf(length, 1) {
			return nil
		}
		passed += length
		for i := range s.lanes {
			q := &s.lanes[i]
			if !q.busy() {
				continue
			}
			before := q.backlog
			q.left = max(0, q.left-q.rate*length)
			q.backlog = max(0, q.backlog-q.rate*length)
			if i == ending {
				tallies[i].delays[q.head] = mark - q.times[q.head] + passed
				s.depart(i)
			}
			if mark < t.span {
				tallies[i].observe(length/t.span, before, q.backlog)
			}
		}
		if ending < 0 {
			mark, passed = next, 0
		}
	}
}

// admit takes in the packets up to a time, and returns when the next one comes.
func (s *scheduler) admit(now float64) (next float64) {
	next = math.Inf(1)
	for i := range s.lanes {
		q := &s.lanes[i]
		for q.arrived < len(q.times) && q.times[q.arrived] <= now {
			q.backlog += q.sizes[q.arrived]
			q.arrived++
			if q.arrived == q.head+1 {
				s.begin(i, s.virtualTime)
			}
		}
		if q.arrived < len(q.times) && q.times[q.arrived] < next {
			next = q.times[q.arrived]
		}
	}
	return next
}

// begin readies the head of lane i, whose service may start at a virtual time.
func (s *scheduler) begin(i int, virtualStart float64) {
	q := &s.lanes[i]
	q.left = q.sizes[q.head]
	switch s.Discipline {
	case FIFO:
		q.tag = q.times[q.head]
	case Priority:
		q.tag = float64(i)
	case Weighted:
		q.tag = virtualStart + q.left/s.Weights[i]
	}
}

func (s *scheduler) depart(i int) {
	q := &s.lanes[i]
	q.head++
	s.sending = -1
	if q.busy() {
		s.begin(i, q.tag)
	} else {
		q.backlog = 0
	}
}

// divide sets each lane's rate. It returns the lane whose packet ends first and the time until then, or -1 and +Inf.
func (s *scheduler) divide() (ending int, length float64) {
	first, weight := -1, 0.0
	for i := range s.lanes {
		q := &s.lanes[i]
		q.rate = 0
		if !q.busy() {
			continue
		}
		weight += s.Weights[i]
		if first < 0 || q.tag < s.lanes[first].tag {
			first = i
		}
	}
	switch {
	case first < 0:
		s.virtualTime = 0
		return -1, math.Inf(1)
	case s.Discipline == Weighted && !s.WholePackets:
		return s.divideByWeight(weight)
	case s.sending >= 0:
		first = s.sending
	case s.WholePackets:
		s.sending, s.virtualTime = first, s.lanes[first].tag
	}
	s.lanes[first].rate = s.Capacity
	return first, s.lanes[first].left / s.Capacity
}

func (s *scheduler) divideByWeight(total float64) (ending int, length float64) {
	length = math.Inf(1)
	for i := range s.lanes {
		q := &s.lanes[i]
		if !q.busy() {
			continue
		}
		q.rate = s.Capacity * s.Weights[i] / total
		if q.left/q.rate < length {
			ending, length = i, q.left/q.rate
		}
	}
	return ending, length
}
