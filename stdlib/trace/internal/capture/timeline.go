package capture

import (
	"maps"
	"slices"
	"time"
)

const (
	hour = int64(time.Hour)
	day  = 24 * hour
	year = 365 * day
	// A clock that was never set counts from 1970, and no device runs for so long.
	unsetClock = 10 * year
)

// Timeline notes when packets came, in little memory, and finds the stamps that
// cannot belong with the rest. The zero Timeline is empty.
type Timeline struct {
	hours   map[int64]*Stretch
	current *Stretch
	packets int
	// previous is the last stamp. Falls count those before their previous, and leaps the falls of over half an hour.
	previous     int64
	falls, leaps int
}

// Stretch is a set of packets, and the time that they span.
type Stretch struct {
	From, To int64
	Packets  int
	// First and Last are the lowest and highest of their numbers, from 1, and FirstAt is the stamp of First.
	First, Last int
	FirstAt     int64
}

// Holds reports whether a time lies within the stretch.
func (s Stretch) Holds(at int64) bool { return s.From <= at && at <= s.To }

func (s *Stretch) join(other Stretch) {
	if s.Packets == 0 {
		*s = other
		return
	}
	if other.First < s.First {
		s.First, s.FirstAt = other.First, other.FirstAt
	}
	s.Last = max(s.Last, other.Last)
	s.From = min(s.From, other.From)
	s.To = max(s.To, other.To)
	s.Packets += other.Packets
}

// Add notes the next packet of the file.
func (t *Timeline) Add(at int64) {
	t.packets++
	if at < t.previous-hour/2 {
		t.leaps++
	} else if at < t.previous {
		t.falls++
	}
	t.previous = at
	if t.current == nil || at/hour != t.current.From/hour {
		t.turnTo(at)
	}
	s := t.current
	s.From = min(s.From, at)
	s.To = max(s.To, at)
	s.Last = t.packets
	s.Packets++
}

func (t *Timeline) turnTo(at int64) {
	if t.hours == nil {
		t.hours = map[int64]*Stretch{}
	}
	t.current = t.hours[at/hour]
	if t.current == nil {
		t.current = &Stretch{From: at, To: at, First: t.packets, FirstAt: at}
		t.hours[at/hour] = t.current
	}
}

// Verdict parts the packets of a capture by their stamps.
type Verdict struct {
	// Kept is the capture proper, and Stray the packets whose stamps lie far outside it.
	Kept, Stray Stretch
	// Late counts the kept packets that are stamped before the one ahead of them.
	Late int
	// Resumed is the kept stretch after a silence of over a year, if there is one, and Silence its length.
	Resumed Stretch
	Silence int64
}

// Judge starts from the hour of the median packet, and takes in its neighbours,
// the nearer first, until those that are left are stray.
func (t *Timeline) Judge() Verdict {
	var hours []Stretch
	for _, h := range slices.Sorted(maps.Keys(t.hours)) {
		hours = append(hours, *t.hours[h])
	}
	before := 0 // packets in earlier hours than low
	low := 0
	for 2*(before+hours[low].Packets) <= t.packets {
		before += hours[low].Packets
		low++
	}
	high := low
	v := Verdict{Kept: hours[low], Late: t.falls}
	for {
		gapBelow, gapAbove := int64(-1), int64(-1)
		if low > 0 && !t.isStray(hours[low-1], before, v.Kept) {
			gapBelow = v.Kept.From - hours[low-1].To
		}
		if high < len(hours)-1 && !t.isStray(hours[high+1], t.packets-before-v.Kept.Packets, v.Kept) {
			gapAbove = hours[high+1].From - v.Kept.To
		}
		if gapBelow < 0 && gapAbove < 0 {
			break
		}
		if gapAbove < 0 || gapBelow >= 0 && gapBelow < gapAbove {
			low--
			before -= hours[low].Packets
			v.Kept.join(hours[low])
		} else {
			high++
			v.Kept.join(hours[high])
		}
	}
	for i, s := range hours {
		if i < low || i > high {
			v.Stray.join(s)
		} else if i > low && s.From-hours[i-1].To > year {
			v.Resumed, v.Silence = s, s.From-hours[i-1].To
		}
	}
	if v.Stray.Packets == 0 {
		v.Late += t.leaps
	}
	return v
}

// isStray judges the hour next to what is kept. Beyond counts its packets and those further out.
func (t *Timeline) isStray(next Stretch, beyond int, kept Stretch) bool {
	gap := max(next.From-kept.To, kept.From-next.To)
	span := kept.To - kept.From
	if gap > year {
		return next.To < unsetClock && next.To < kept.From || t.packets > 2 && beyond <= max(1, t.packets/10)
	}
	if beyond > t.packets/100 {
		return false
	}
	// The order of the file shows that these came amid the rest, or on its other side.
	misplaced := next.To < kept.From && next.First > kept.First || next.From > kept.To && next.Last < kept.Last
	return misplaced && gap > max(hour/2, span) || gap > day && gap/100 > span
}
