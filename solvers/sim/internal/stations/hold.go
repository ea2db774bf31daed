package stations

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// moveOrHold takes a finished job to a station with limited places, or keeps it on its
// server until there is room. This is blocking after service (Perros 1994).
func (n *Network) moveOrHold(j *job, next *station) {
	s := j.at
	if next != s { // a job that returns to its station keeps its place
		n.timers.Move(s.timer, s.discipline.due())
		n.settle(next)
	}
	if next == s || !next.full() {
		n.leave(j)
		n.enter(j, next)
		n.unblock(s)
		return
	}
	s.integrate(n.now)
	s.held++
	next.blocked.pushBack(j)
	if s.stalled() && s.full() {
		n.findDeadlock(s)
	}
}

// unblock fills the free places of a station with the jobs that are held for it, the earliest first.
func (n *Network) unblock(s *station) {
	for s.blocked.first != nil && !s.full() {
		j := s.blocked.pop()
		from := j.at
		from.integrate(n.now)
		from.held--
		n.leave(j)
		n.enter(j, s)
		n.unblock(from)
	}
}

// stalled reports whether every server of s keeps a held job.
func (s *station) stalled() bool { return s.held == s.Servers }

// findDeadlock fails the replication if s waits for itself: if all the stations that
// it waits for, directly or not, are stalled too.
func (n *Network) findDeadlock(s *station) {
	knot := []*station{s}
	for i := 0; i < len(knot); i++ {
		for _, next := range n.stations {
			if !next.blocks(knot[i]) || slices.Contains(knot, next) {
				continue
			}
			if !next.stalled() {
				return
			}
			knot = append(knot, next)
		}
	}
	names := make([]string, len(knot))
	for i, member := range knot {
		names[i] = strconv.Quote(member.Name)
	}
	slices.Sort(names)
	n.failure = fmt.Errorf("the network deadlocks: stations %s are full, and hold jobs for each other; add places, or drop jobs instead",
		strings.Join(names, " and "))
}

// blocks reports whether a job at from is held for s.
func (s *station) blocks(from *station) bool {
	for j := s.blocked.first; j != nil; j = j.after {
		if j.at == from {
			return true
		}
	}
	return false
}
