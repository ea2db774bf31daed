package stream

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Sum returns the sum of paths of at most n slots.
func Sum(ctx context.Context, paths []Path, n int) Path {
	scratch := make([]float64, min(n, 4*Block))
	return PathFunc(func(work []float64) {
		clear(work)
		for part := range slices.Chunk(work, len(scratch)) {
			one := scratch[:len(part)]
			for _, path := range paths {
				if ctx.Err() != nil {
					return
				}
				path.Fill(one)
				floats.Add(part, one)
			}
		}
	})
}

// A Lane reads ahead in one of several streams that are to be merged.
type Lane struct {
	events        Events
	i             int
	times, values [Block / 4]float64
}

// NewLane reads the first events.
func NewLane(events Events) *Lane {
	l := &Lane{events: events}
	events.Next(l.times[:], l.values[:])
	return l
}

// merged runs several streams against one clock.
type merged struct {
	calendar
	lanes []*Lane
}

func newMerged(lanes []*Lane) merged {
	m := merged{lanes: lanes}
	for i, l := range lanes {
		m.due.Push(l.times[0], i)
	}
	return m
}

// step moves to the next event. It returns the time that took, and the value of
// the event's lane before and after it.
func (m *merged) step() (elapsed, before, after float64) {
	lane, elapsed := m.advance()
	l := m.lanes[lane]
	before = l.values[l.i]
	l.i++
	if l.i == len(l.times) {
		l.events.Next(l.times[:], l.values[:])
		l.i = 0
	}
	m.reschedule(lane, l.times[l.i])
	return elapsed, before, l.values[l.i]
}

// MergeArrivals returns the arrivals of all the lanes, in order of time.
func MergeArrivals(lanes []*Lane) Events { return &mergedArrivals{newMerged(lanes)} }

type mergedArrivals struct{ merged }

func (m *mergedArrivals) Next(gaps, sizes []float64) {
	for i := range gaps {
		gaps[i], sizes[i], _ = m.step()
	}
}

// MergeSegments returns the fluid whose rate is the sum of those of the lanes.
func MergeSegments(lanes []*Lane) Events { return &mergedSegments{merged: newMerged(lanes)} }

type mergedSegments struct {
	merged
	rate float64
}

func (m *mergedSegments) Next(durations, rates []float64) {
	for i := range durations {
		if m.steps == 0 {
			// A fresh sum keeps the rounding of the updates from building up.
			m.rate = 0
			for _, l := range m.lanes {
				m.rate += l.values[l.i]
			}
		}
		elapsed, before, after := m.step()
		durations[i], rates[i] = elapsed, m.rate
		m.rate = max(0, m.rate-before) + after
	}
}
