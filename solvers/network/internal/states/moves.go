package states

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/queue"
)

// A generator lists the moves out of a state.
type generator struct {
	Model
	// add, if not nil, receives each move.
	add func(key string, rate float64)
	// flows, if not nil, gathers the rates of what happens in the moves, times weight.
	flows  *Flows
	weight float64
	// tagging is the class whose jobs get a tag as they enter, or -1.
	tagging int16
	// aheadOnly leaves out the jobs behind the tagged one, where they cannot affect it.
	aheadOnly bool
	// placing takes only the first of several ways to begin a service.
	placing bool
	failure error
	buffer  []byte
}

const outside = -1

// After the stations come the line of those who think, a line of held jobs for each
// station, and a line with the phase of each class's arrivals.
func (g *generator) thinking() int16             { return int16(len(g.Stations)) }
func (g *generator) heldFor(station int16) int16 { return g.thinking() + 1 + station }
func (g *generator) arriving() int16             { return 2*g.thinking() + 1 }

func (g *generator) isHeld(job group) bool { return job.line > g.thinking() && job.line < g.arriving() }

func (g *generator) station(line int16) Station {
	if line == g.thinking() {
		return Station{Servers: math.MaxInt32, Discipline: queue.Sharing}
	}
	return g.Stations[line]
}

// occupancy returns the jobs at a station that still need service, and those held there.
func (g *generator) occupancy(s state, station int16) (active, held int) {
	for _, job := range s {
		if job.line == station {
			active += int(job.count)
		} else if job.phase == station && g.isHeld(job) {
			held += int(job.count)
		}
	}
	return active, held
}

func (g *generator) full(s state, station int16) bool {
	places := g.station(station).Places
	if places == 0 {
		return false
	}
	active, held := g.occupancy(s, station)
	return active+held >= places
}

// seats returns how many jobs from the head of a line are in service, and the speed of each.
func (g *generator) seats(s state, line int16) (seats int32, speed float64) {
	station := g.station(line)
	active, held := g.occupancy(s, line)
	servers := station.Servers - held
	if station.Discipline == queue.Sharing {
		return int32(active), min(1, float64(servers)/float64(active))
	}
	return int32(min(active, servers)), 1
}

// moves lists all moves out of s.
func (g *generator) moves(s state) {
	var seats int32
	var speed float64
	for k, job := range s {
		switch {
		case job.line == g.arriving():
			g.arrivals(s, k)
			continue
		case g.isHeld(job):
			continue
		case k == 0 || job.line != s[k-1].line:
			seats, speed = g.seats(s, job.line)
		}
		served := min(job.count, seats)
		seats -= served
		if served > 0 && speed > 0 {
			g.services(s, k, served, speed)
		}
	}
}

// arrivals lists the moves of the arrival process in group k.
func (g *generator) arrivals(s state, k int) {
	class, phase := s[k].class, s[k].phase
	c := g.Classes[class]
	for next := range c.D0 {
		if c.D0[phase][next] > 0 {
			g.emit(s.rephase(k, 0, 1, int16(next)), c.D0[phase][next])
		}
		if c.D1[phase][next] > 0 {
			g.begin(s.rephase(k, 0, 1, int16(next)), class, outside, c.D1[phase][next])
		}
	}
}

// services lists the moves of the first served jobs of group k.
func (g *generator) services(s state, k int, served int32, speed float64) {
	law, phase := g.Classes[s[k].class].Laws[s[k].line], s[k].phase
	for next, rate := range law.moves[phase] {
		switch {
		case rate <= 0:
		case g.station(s[k].line).Discipline == queue.Preemptive:
			// It matters which job moves, since the last is the first to be interrupted.
			for position := range served {
				g.emit(s.rephase(k, position, 1, int16(next)), rate*speed)
			}
		default:
			g.emit(s.rephase(k, 0, 1, int16(next)), rate*speed*float64(served))
		}
	}
	if law.exit[phase] > 0 {
		rest, job := s.take(k)
		g.complete(rest, job, law.exit[phase]*speed*float64(served))
	}
}

// complete sends on a job whose service has ended. Here and below, s lacks that job.
func (g *generator) complete(s state, job group, rate float64) {
	from := job.line
	if from == g.thinking() {
		g.begin(s, job.class, from, rate)
		return
	}
	if g.flows != nil {
		g.flows.Visits[job.class][from] += g.weight * rate
	}
	c := g.Classes[job.class]
	for to, p := range c.Routing[from] {
		if p > 0 {
			g.send(s, job, int16(to), rate*p, false)
		}
	}
	if c.Leave[from] == 0 {
		return
	}
	if g.flows != nil {
		g.flows.Finished[job.class] += g.weight * rate * c.Leave[from]
	}
	g.endRound(s, job, finishedKey, rate*c.Leave[from])
}

// endRound follows a job that has finished or is lost.
func (g *generator) endRound(s state, job group, end string, rate float64) {
	c := g.Classes[job.class]
	switch {
	case job.tagged:
		g.add(end, rate)
	case c.Jobs == 0:
		g.emit(g.unblock(s, job.line), rate)
	case c.Laws[g.thinking()] != nil:
		g.emit(g.unblock(g.join(s, job, g.thinking()), job.line), rate)
	default:
		g.begin(s, job.class, job.line, rate)
	}
}

// begin starts the round of a job that comes from a station, from thinking or from outside.
func (g *generator) begin(s state, class, from int16, rate float64) {
	job := group{line: from, class: class, tagged: class == g.tagging, count: 1}
	for to, p := range g.Classes[class].Enter {
		if p > 0 {
			g.send(s, job, int16(to), rate*p, true)
		}
	}
}

// send takes a job to a station, where it enters, or for which it is held or lost.
func (g *generator) send(s state, job group, to int16, rate float64, beginning bool) {
	switch {
	case g.cutOff(s, job, to):
		if g.flows != nil {
			g.flows.Ignored[to] += g.weight * rate
		}
		g.endRound(s, job, lostKey, rate)
	case !g.full(s, to):
		g.emit(g.unblock(g.join(s, job, to), job.line), rate)
	case g.Hold && job.line != outside:
		job.line, job.phase = g.heldFor(to), job.line
		end := s.endOf(job.line)
		s = s.replace(end, end, job)
		g.findDeadlock(s, job.phase)
		g.emit(s, rate)
	default:
		if g.flows != nil {
			g.flows.Lost[job.class][to] += g.weight * rate
			g.flows.Wasted[job.class] = g.flows.Wasted[job.class] || !beginning
		}
		g.endRound(s, job, lostKey, rate)
	}
}

func (g *generator) cutOff(s state, job group, to int16) bool {
	cutoff := g.Stations[to].Cutoff
	if cutoff == 0 || g.Classes[job.class].Jobs > 0 {
		return false
	}
	active, held := g.occupancy(s, to)
	return active+held >= cutoff
}

// join puts jobs in a station's line, where its discipline has them.
func (g *generator) join(s state, job group, to int16) state {
	job.line, job.phase = to, unstarted
	discipline := g.station(to).Discipline
	// front is the furthest that the job can move up, past lower classes.
	front := s.endOf(to)
	switch discipline {
	case queue.Preemptive:
		front = s.endOf(to - 1)
	case queue.Priority:
		// A server that has just fallen free has taken a waiting job before this one comes.
		seats, _ := g.seats(s, to)
		s, front = s.cut(s.endOf(to-1), seats)
	}
	k := s.endOf(to)
	for k > front && s[k-1].class > job.class {
		k--
	}
	first := g.Classes[job.class].Laws[to].first
	if discipline == queue.Preemptive && len(first) == 1 {
		job.phase = first[0] // so that it is like a job that was interrupted in that phase
	}
	return s.replace(k, k, job)
}

// unblock fills the free places of a station with the jobs that are held for it, the earliest first.
func (g *generator) unblock(s state, station int16) state {
	if !g.Hold || station == outside || station == g.thinking() {
		return s
	}
	for !g.full(s, station) {
		k := slices.IndexFunc(s, func(job group) bool { return job.line == g.heldFor(station) })
		if k < 0 {
			break
		}
		rest, job := s.take(k)
		s = g.unblock(g.join(rest, job, station), job.phase)
	}
	return s
}

// findDeadlock fails if every server of a station, and of all that it waits for, keeps a held job.
func (g *generator) findDeadlock(s state, station int16) {
	knot := []int{int(station)}
	for i := 0; i < len(knot); i++ {
		member := int16(knot[i])
		_, held := g.occupancy(s, member)
		if held < g.station(member).Servers {
			return
		}
		for _, job := range s {
			next := int(job.line - g.heldFor(0))
			if g.isHeld(job) && job.phase == member && !slices.Contains(knot, next) {
				knot = append(knot, next)
			}
		}
	}
	slices.Sort(knot)
	g.failure = DeadlockError{knot}
}

// emit begins the services that can begin, in every way that they can, and adds the moves.
func (g *generator) emit(s state, rate float64) {
	if g.add == nil || g.tagging >= 0 && !s.hasTag() {
		return
	}
	if g.aheadOnly {
		s = g.aheadOfTag(s)
	}
	var seats int32
	for k, job := range s[:s.endOf(g.thinking())] {
		if k == 0 || job.line != s[k-1].line {
			seats, _ = g.seats(s, job.line)
		}
		if job.phase != unstarted || seats <= 0 {
			seats -= min(job.count, seats)
			continue
		}
		law := g.Classes[job.class].Laws[job.line]
		if len(law.first) == 1 || g.placing {
			g.emit(s.rephase(k, 0, min(job.count, seats), law.first[0]), rate)
			return
		}
		for _, phase := range law.first {
			g.emit(s.rephase(k, 0, 1, phase), rate*law.initial[phase])
		}
		return
	}
	g.buffer = g.sorted(s).key(g.buffer[:0])
	g.add(string(g.buffer), rate)
}

// sorted orders the jobs in service by kind, wherever their order has no bearing on the future.
func (g *generator) sorted(s state) state {
	s = slices.Clone(s)
	for k := 0; k < len(s) && s[k].line <= g.thinking(); {
		end := k + 1
		for end < len(s) && s[end].line == s[k].line && s[end].phase != unstarted {
			end++
		}
		if g.station(s[k].line).Discipline != queue.Preemptive {
			slices.SortFunc(s[k:end], compareKinds)
		}
		k = end
	}
	return s
}
