package stations

import "math"

// Counts are what a network has measured since it last forgot.
//
// The sums named old hold what accrued in a busy period older than the warm-up, which
// is all that the empty start can have spoilt.
type Counts struct {
	Time     float64
	Classes  []ClassCounts
	Stations []StationCounts
	// Longest is the longest busy period since the start.
	Longest float64
}

// ClassCounts are sums over the jobs of a class, each counted when its round ends.
type ClassCounts struct {
	Finished, Lost, Abandoned float64
	// Work is the service of those who finished, and Wait the rest of their sojourn.
	// Waited counts those who had any wait.
	Work, Wait, OldWait, Waited float64
	// Wasted is the time that the others spent inside.
	Wasted float64
}

// Add adds the counts of another class.
func (c *ClassCounts) Add(o ClassCounts) {
	c.Finished += o.Finished
	c.Lost += o.Lost
	c.Abandoned += o.Abandoned
	c.Work += o.Work
	c.Wait += o.Wait
	c.OldWait += o.OldWait
	c.Waited += o.Waited
	c.Wasted += o.Wasted
}

// StationCounts are sums over the visits to a station, and over time.
type StationCounts struct {
	// Visits counts those who have left again, and Wait is their stay less their service.
	Admitted, Lost, Visits, Wait, OldWait float64
	// Present and Working are the integrals of the jobs present and of the servers at work.
	Present, Working float64
	// NeverCleared tells that there was a queue all the time.
	NeverCleared bool
}

// Counts returns what has been measured.
func (n *Network) Counts() Counts {
	counts := Counts{Time: n.now - n.began, Longest: n.longest}
	for _, c := range n.classes {
		counts.Classes = append(counts.Classes, c.counts)
	}
	for _, s := range n.stations {
		s.integrate(n.now)
		s.counts.NeverCleared = s.renewed < n.began
		counts.Stations = append(counts.Stations, s.counts)
	}
	return counts
}

// Forget drops what has been measured.
//
// A closed class can keep a station busy for ever, so that no busy period ends. Such
// a station counts as renewed whenever it returns to its mean so far.
func (n *Network) Forget() {
	for _, c := range n.classes {
		c.counts = ClassCounts{}
	}
	for _, s := range n.stations {
		s.integrate(n.now)
		if s.closed && n.now > n.began {
			s.usual = int(math.Ceil(s.counts.Present / (n.now - n.began) * (1 - 1e-9)))
		}
		s.counts = StationCounts{}
	}
	n.began = n.now
}

// integrate brings the integrals up to now. It precedes every change of state.
func (s *station) integrate(now float64) {
	elapsed := now - s.changed
	s.changed = now
	s.counts.Present += elapsed * float64(s.present)
	s.counts.Working += elapsed * float64(min(s.present, s.Servers)-s.held)
}

// excess returns a time less the service in it, or 0 where only rounding parts them.
func (n *Network) excess(time, service float64) float64 {
	if time-service <= n.slack+1e-15*n.now {
		return 0
	}
	return time - service
}

// countVisit counts a job that leaves its station.
func (n *Network) countVisit(j *job) {
	s := j.at
	wait := n.excess(n.now-j.arrived, j.service)
	s.counts.Visits++
	s.counts.Wait += wait
	if n.now-s.renewed > n.oldAge {
		s.counts.OldWait += wait
	}
}

// countRound counts a job that has had all its services.
func (n *Network) countRound(j *job) {
	c := &j.class.counts
	wait := n.excess(n.now-j.born, j.worked)
	c.Finished++
	c.Work += j.worked
	c.Wait += wait
	if wait > 0 {
		c.Waited++
	}
	if j.old {
		c.OldWait += wait
	}
	if n.Observe != nil {
		n.Observe(j.class.rank, wait, wait+j.worked)
	}
}
