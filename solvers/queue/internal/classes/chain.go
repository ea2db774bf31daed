package classes

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Chain solves a queue by listing its states. Without a limit on places, which is
// 0, it cuts off those beyond a probability of 1e-11.
//
// InOrder lists the order of the whole queue, and so needs a short one. Preemption on
// several servers would have to list that of the phases, and needs exponential service.
func Chain(ctx context.Context, q Marked, d Discipline, servers, places int) ([]Waits, error) {
	slots := 1
	longest := 0
	for _, c := range q.Classes {
		slots += 1 + len(c.Initial)
		longest = max(longest, len(c.Initial))
	}
	if d == InOrder {
		slots += lineSlots
		if places == 0 || places-servers > longestLine {
			return nil, ErrTooLarge
		}
	}
	if slots+2*(1+longest) > len(state{}) || max(places, 4*servers) > math.MaxUint16/2 || d == Preemptive && servers > 1 && longest > 1 {
		return nil, ErrTooLarge
	}
	r := newRules(q, d, servers, places)
	law, err := r.solve(ctx)
	if err != nil {
		return nil, err
	}
	all := make([]Waits, len(q.Classes))
	for k := range all {
		if all[k], err = r.waits(ctx, law, k); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// state holds the phase of the arrivals, and then for each group the customers who
// have not begun, and those in each phase of their service.
type state [24]uint16

// gone is the state after a tagged customer has left.
var gone = state{math.MaxUint16}

// group is customers of one class who are not told apart.
type group struct {
	Phased
	// slot is the place of its first count in a state, and most its largest size.
	slot, most int
	tagged     bool
}

func (g group) begun(s *state) []uint16 { return s[g.slot+1:][:len(g.Initial)] }

func (g group) countBegun(s *state) (n int) {
	for _, count := range g.begun(s) {
		n += int(count)
	}
	return n
}

func (g group) count(s *state) int { return int(s[g.slot]) + g.countBegun(s) }

// rules says how the queue moves.
type rules struct {
	Marked
	discipline      Discipline
	servers, places int
	// unlimited says that places, like each group's most, only cuts the chain off.
	unlimited bool
	// groups are in order of priority, and feeds holds the one that each class's
	// arrivals join, or -1 if they do not matter.
	groups []group
	feeds  []int
}

func newRules(q Marked, d Discipline, servers, places int) rules {
	r := rules{Marked: q, discipline: d, servers: servers, places: places, unlimited: places == 0}
	if r.unlimited {
		r.places = servers + 16
	}
	slot := 1
	for k, c := range q.Classes {
		r.groups = append(r.groups, group{Phased: c, slot: slot, most: r.places})
		r.feeds = append(r.feeds, k)
		slot += 1 + len(c.Initial)
	}
	return r
}

func (r rules) present(s *state) (n int) {
	for _, g := range r.groups {
		n += g.count(s)
	}
	return n
}

func (r rules) admits(s *state, g group) bool { return r.present(s) < r.places && g.count(s) < g.most }

// speed returns the rate of service of each begun customer of group j.
func (r rules) speed(s *state, j int) float64 {
	switch r.discipline {
	case Sharing:
		return min(float64(r.servers)/float64(r.present(s)), 1)
	case Preemptive:
		free := r.servers
		for _, g := range r.groups[:j] {
			free -= g.countBegun(s)
		}
		return min(float64(max(free, 0))/float64(max(r.groups[j].countBegun(s), 1)), 1)
	}
	return 1
}

// dispatch begins every service that can, and adds the states that result. Under
// preemption the first customers of a group draw their phase even if they must wait.
func (r rules) dispatch(s state, rate float64, add func(state, float64)) {
	busy := 0
	for _, g := range r.groups {
		busy += g.countBegun(&s)
	}
	for j, g := range r.groups {
		if r.discipline == Preemptive {
			busy = g.countBegun(&s)
		}
		if busy >= r.servers && r.discipline != Sharing || !r.call(&s, j) {
			continue
		}
		for phase, chance := range g.Initial {
			next := s
			g.begun(&next)[phase]++
			if chance > 0 {
				r.dispatch(next, rate*chance, add)
			}
		}
		return
	}
	add(s, rate)
}

func (r rules) moves(s state, add func(state, float64)) {
	if s == gone {
		return
	}
	for phase, rate := range r.Silent.RawRowView(int(s[0])) {
		if next := s; phase != int(s[0]) {
			next[0] = uint16(phase)
			add(next, rate)
		}
	}
	for k, c := range r.Classes {
		next := s
		if j := r.feeds[k]; j >= 0 && r.admits(&s, r.groups[j]) {
			r.join(&next, j)
		}
		for phase, rate := range c.Arrivals.RawRowView(int(s[0])) {
			next[0] = uint16(phase)
			r.dispatch(next, rate, add)
		}
	}
	for j := range r.groups {
		r.serve(s, j, add)
	}
}

// serve adds the moves of the services of group j.
func (r rules) serve(s state, j int, add func(state, float64)) {
	g := r.groups[j]
	for from, count := range g.begun(&s) {
		if count == 0 {
			continue
		}
		pace := float64(count) * r.speed(&s, j)
		left := s
		g.begun(&left)[from]--
		for to, rate := range g.Generator.RawRowView(from) {
			if next := left; to != from {
				g.begun(&next)[to]++
				add(next, pace*rate)
			}
		}
		if g.tagged {
			add(gone, pace*g.Exit[from])
		} else {
			r.dispatch(left, pace*g.Exit[from], add)
		}
	}
}

// stationary is the law of a queue's chain.
type stationary struct {
	states  []state
	chances []float64
}

func (law stationary) mean(f func(*state) int) (sum float64) {
	for i := range law.states {
		sum += law.chances[i] * float64(f(&law.states[i]))
	}
	return sum
}

// cutOff is the probability at which an endless chain is cut off.
const cutOff = 1e-11

// solve returns the stationary law. It widens the cuts until none matters.
func (r *rules) solve(ctx context.Context) (stationary, error) {
	for {
		chain, states, err := explore(ctx, []state{{}}, func(s state, add func(state, float64)) error {
			r.moves(s, add)
			return nil
		})
		if err != nil {
			return stationary{}, err
		}
		law := stationary{states: states}
		if law.chances, err = chain.Stationary(ctx); err != nil || !r.unlimited {
			return law, err
		}
		enough := true
		widen := func(most int, count func(*state) int) int {
			full := law.mean(func(s *state) int { return count(s) / most })
			if full <= cutOff {
				return most
			}
			enough = false
			return int(float64(most) * min(max(math.Log(cutOff/10)/math.Log(min(full, 0.5)), 1.2), 3))
		}
		r.places = widen(r.places, r.present)
		for j, g := range r.groups {
			r.groups[j].most = widen(g.most, g.count)
		}
		if enough {
			return law, nil
		}
		if r.places > math.MaxUint16/2 {
			return stationary{}, ErrTooLarge
		}
	}
}

// tagging returns the rules with a tagged customer of class k, and the index of its
// group. Those who came before it stay in group k, and later ones join a third.
func (r rules) tagging(k int) (rules, int) {
	last := r.groups[len(r.groups)-1]
	own, behind := r.groups[k], r.groups[k]
	own.slot, own.tagged = last.slot+1+len(last.Initial), true
	if r.discipline == InOrder { // the line says who is ahead
		r.groups = append(slices.Clone(r.groups), own)
		return r, len(r.groups) - 1
	}
	behind.slot = own.slot + 1 + len(own.Initial)
	r.groups = slices.Insert(slices.Clone(r.groups), k+1, own, behind)
	r.feeds = slices.Clone(r.feeds)
	for j := k; j < len(r.feeds); j++ {
		switch {
		case r.discipline == Sharing && j == k:
		case r.discipline != Sharing && r.unlimited:
			r.feeds[j] = -1
		default:
			r.feeds[j] += 2
		}
	}
	return r, k + 1
}

// waits returns what class k sees. Its mean wait follows from Little's law.
func (r rules) waits(ctx context.Context, law stationary, k int) (Waits, error) {
	with, own := r.tagging(k)
	g := tagged[state]{gone: gone, moves: with.moves}
	g.delay = func(s state) float64 { return 1 - float64(with.groups[own].countBegun(&s))*with.speed(&s, own) }
	numbers := map[state]int{}
	start := func(s state, flow float64) {
		i, known := numbers[s]
		if !known {
			i = len(g.starts)
			numbers[s] = i
			g.starts, g.chances = append(g.starts, s), append(g.chances, 0)
		}
		g.chances[i] += flow
	}
	var lost, delayed float64
	for i, s := range law.states {
		delayed += law.chances[i] * r.delayed(&s, k)
		arrivals := r.Classes[k].Arrivals.RawRowView(int(s[0]))
		if !r.admits(&s, r.groups[k]) {
			lost += law.chances[i] * floats.Sum(arrivals)
			continue
		}
		with.forget(&s, own)
		with.join(&s, own)
		for phase, rate := range arrivals {
			if s[0] = uint16(phase); rate > 0 {
				with.dispatch(s, law.chances[i]*rate, start)
			}
		}
	}
	admitted := floats.Sum(g.chances)
	w := Waits{Blocking: lost / (lost + admitted), Admitted: admitted / (lost + admitted), Mean: delayed / admitted}
	if r.unlimited {
		w.Blocking, w.Admitted = 0, 1
		g.doubt = cutOff
	}
	if r.discipline == Priority || r.discipline == InOrder {
		// Once the service has begun nothing else matters.
		g.moves = func(s state, add func(state, float64)) {
			with.moves(s, func(next state, rate float64) { add(with.alone(next, own), rate) })
		}
	}
	return g.waits(ctx, w)
}

// alone returns s with only the customer of the group own, if its service has begun.
func (r rules) alone(s state, own int) state {
	g := r.groups[own]
	if s == gone || g.countBegun(&s) == 0 {
		return s
	}
	var lonely state
	copy(g.begun(&lonely), g.begun(&s))
	return lonely
}

// delayed returns the customers of group j, less the servers that work for them.
func (r rules) delayed(s *state, j int) float64 {
	g := r.groups[j]
	if g.countBegun(s) == 0 {
		return float64(s[g.slot])
	}
	return float64(s[g.slot]) + float64(g.countBegun(s))*(1-r.speed(s, j))
}

// forget removes the customers who cannot affect the group own.
func (r rules) forget(s *state, own int) {
	if !r.unlimited || r.discipline == Sharing {
		return
	}
	for _, g := range r.groups[own+1:] {
		s[g.slot] = 0
		if r.discipline == Preemptive {
			clear(g.begun(s))
		}
	}
}
