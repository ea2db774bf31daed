package states

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A group is like jobs that stand next to each other in a line.
type group struct {
	// line is the index of a station, or one of the other lines that a generator numbers.
	line, class int16
	// phase is that of the service, or unstarted. In a line of held jobs it is the station that they hold.
	phase  int16
	tagged bool
	count  int32
}

const unstarted = -1

// A state lists its groups by line, and within a line in order. No method changes it.
type state []group

// The keys of the two ends of a tagged job. A group takes more than one byte.
const (
	finishedKey = "F"
	lostKey     = "L"
)

// key returns a state as text, with like neighbours joined.
func (s state) key(buffer []byte) []byte {
	for k := 0; k < len(s); k++ {
		g := s[k]
		for k+1 < len(s) && s[k+1].like(g) {
			k++
			g.count += s[k].count
		}
		for _, n := range [...]int{int(g.line), 2*int(g.class) + one(g.tagged), int(g.phase) - unstarted, int(g.count)} {
			buffer = binary.AppendUvarint(buffer, uint64(n))
		}
	}
	return buffer
}

func parse(key string) state {
	s := make(state, 0, len(key)/4)
	for rest := []byte(key); len(rest) > 0; {
		var numbers [4]uint64
		for i := range numbers {
			n, size := binary.Uvarint(rest)
			numbers[i], rest = n, rest[size:]
		}
		s = append(s, group{
			line: int16(numbers[0]), class: int16(numbers[1] / 2), tagged: numbers[1]%2 == 1,
			phase: int16(numbers[2]) + unstarted, count: int32(numbers[3]),
		})
	}
	return s
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (g group) like(o group) bool {
	o.count = g.count
	return g == o
}

// compareKinds orders jobs whose order in a line does not matter.
func compareKinds(a, b group) int {
	return cmp.Or(cmp.Compare(a.class, b.class), cmp.Compare(a.phase, b.phase), one(a.tagged)-one(b.tagged))
}

// replace returns s with the groups from k to end replaced by those given that have any jobs.
func (s state) replace(k, end int, groups ...group) state {
	t := append(make(state, 0, len(s)+len(groups)), s[:k]...)
	for _, g := range groups {
		if g.count > 0 {
			t = append(t, g)
		}
	}
	return append(t, s[end:]...)
}

// take returns s without one job of group k, and that job.
func (s state) take(k int) (state, group) {
	rest, job := s[k], s[k]
	rest.count--
	job.count = 1
	return s.replace(k, k+1, rest), job
}

// rephase returns s with n jobs of group k, from the given position on, in another phase.
func (s state) rephase(k int, position, n int32, phase int16) state {
	before, moved, after := s[k], s[k], s[k]
	before.count = position
	moved.count, moved.phase = n, phase
	after.count -= position + n
	return s.replace(k, k+1, before, moved, after)
}

// cut returns s with a boundary between groups after the n jobs from group k on, and its index.
func (s state) cut(k int, n int32) (state, int) {
	for ; n > 0; k++ {
		if s[k].count > n {
			return s.rephase(k, 0, n, s[k].phase), k + 1
		}
		n -= s[k].count
	}
	return s, k
}

// endOf returns the index that follows a line.
func (s state) endOf(line int16) int {
	k := len(s)
	for k > 0 && s[k-1].line > line {
		k--
	}
	return k
}

func (s state) hasTag() bool { return slices.ContainsFunc(s, func(g group) bool { return g.tagged }) }
