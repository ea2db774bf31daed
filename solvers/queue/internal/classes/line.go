package classes

import "math/bits"

// Under InOrder, the last slots of a state hold the line: the group of each waiting
// customer plus 1, in four bits each, the latest lowest.
const (
	lineSlots   = 4
	longestLine = 16
)

func (s *state) line() (line uint64) {
	for _, part := range s[len(s)-lineSlots:] {
		line = line<<16 | uint64(part)
	}
	return line
}

func (s *state) setLine(line uint64) {
	for i := range lineSlots {
		s[len(s)-1-i] = uint16(line >> (16 * i))
	}
}

// join adds a waiting customer to group j.
func (r rules) join(s *state, j int) {
	s[r.groups[j].slot]++
	if r.discipline == InOrder {
		s.setLine(s.line()<<4 | uint64(j+1))
	}
}

// call takes a customer of group j out of the waiting, if it is that group's turn.
func (r rules) call(s *state, j int) bool {
	if s[r.groups[j].slot] == 0 {
		return false
	}
	if r.discipline == InOrder {
		line := s.line()
		shift := (bits.Len64(line) - 1) / 4 * 4
		if line>>shift != uint64(j+1) {
			return false
		}
		s.setLine(line & (1<<shift - 1))
	}
	s[r.groups[j].slot]--
	return true
}
