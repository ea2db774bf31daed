package stations

import "math"

// nextArrival returns the time of the arrival that follows one at the time last.
func (n *Network) nextArrival(c *class, last float64) float64 {
	switch {
	case c.Gaps != nil:
		return last + c.gaps.next()
	case c.replayed == len(c.Times):
		return math.Inf(1)
	}
	c.replayed++
	return max(c.Times[c.replayed-1]-n.origin, 0)
}

// arrive lets in a job of an open class.
func (n *Network) arrive(c *class) {
	n.timers.Move(c.timer, n.nextArrival(c, n.now))
	j := n.newJob(c)
	n.offer(j, n.begin(j))
}

// begin starts a job's round, and returns its first station.
func (n *Network) begin(j *job) *station {
	j.born = n.now
	j.worked = 0
	j.old = false
	return n.stations[j.class.entry.pick(n.stream)]
}

// afterRound returns where a job goes whose round is over, or nil if it is gone.
func (n *Network) afterRound(j *job) *station {
	switch {
	case j.class.Jobs == 0 || n.draining:
		return nil
	case j.class.Think != nil:
		return n.thinking
	}
	return n.begin(j)
}

// offer brings a job to a station, which turns it away if it is full. A job that has
// no station to go to is gone.
func (n *Network) offer(j *job, s *station) {
	switch s {
	case nil:
		n.spare.pushFront(j)
		return
	case n.thinking:
		n.admit(j, s, j.class.think.next())
		return
	}
	n.settle(s)
	if !s.full() {
		n.enter(j, s)
		return
	}
	s.counts.Lost++
	j.class.counts.Lost++
	j.class.counts.Wasted += n.now - j.born
	n.offer(j, n.afterRound(j))
}

// settle ends the services that are due within the slack, so that rounding cannot put
// an arrival before a departure of the same instant.
func (n *Network) settle(s *station) {
	for n.timers.Time(s.timer) <= n.now+n.slack {
		n.complete(s)
	}
}

// enter gives a job a place at a station that has one.
func (n *Network) enter(j *job, s *station) {
	c := j.class
	n.admit(j, s, c.services[s.index].next())
	s.counts.Admitted++
	// A queue forgets its past at either of its ends.
	if s.present <= s.Servers || s.present == s.Places || s.present == s.usual {
		s.renewed = n.now
	} else if n.now-s.renewed > n.longest {
		n.longest = n.now - s.renewed
	}
	if c.Patience != nil && !j.started {
		j.impatient = true
		j.deadline = n.deadlines.Add(n.now+c.patience.next(), j)
		n.watchDeadlines()
	}
}

func (n *Network) admit(j *job, s *station, service float64) {
	j.at = s
	j.arrived = n.now
	j.service, j.left = service, service
	j.started = false
	s.integrate(n.now)
	s.present++
	s.discipline.join(n.now, j)
	// A job that only waits changes nobody's end.
	if j.started {
		n.timers.Move(s.timer, s.discipline.due())
	}
}

// complete ends the service that is due at a station, and sends its job on.
func (n *Network) complete(s *station) {
	j := s.discipline.finish(n.now)
	if j.impatient {
		n.dropDeadline(j)
	}
	next := n.route(j)
	if n.model.Hold && next != nil && next.Places > 0 {
		n.moveOrHold(j, next)
		return
	}
	n.leave(j)
	n.offer(j, next)
	n.unblock(s)
}

// route returns where a job goes after its service, or nil if it is gone.
func (n *Network) route(j *job) *station {
	s := j.at
	if s == n.thinking {
		return n.begin(j)
	}
	j.worked += j.service
	if n.now-s.renewed > n.oldAge {
		j.old = true
	}
	next := j.class.exits[s.index].pick(n.stream)
	if next != outside {
		return n.stations[next]
	}
	n.countRound(j)
	return n.afterRound(j)
}

// leave frees the place and the server of a finished job.
func (n *Network) leave(j *job) {
	s := j.at
	n.countVisit(j)
	s.integrate(n.now)
	s.present--
	s.discipline.release(n.now)
	n.timers.Move(s.timer, s.discipline.due())
}

// abandon handles the deadline that is due.
func (n *Network) abandon() {
	_, ticket := n.deadlines.Next()
	j := n.deadlines.Event(ticket)
	s := j.at
	if n.timers.Time(s.timer) <= n.now+n.slack {
		// A server that falls free at this instant may still take the job.
		n.complete(s)
		return
	}
	n.dropDeadline(j)
	if j.started {
		return
	}
	s.integrate(n.now)
	s.present--
	s.renewed = n.now // the queue is as long as this job's patience lets it be
	s.discipline.withdraw(j)
	j.class.counts.Abandoned++
	j.class.counts.Wasted += n.now - j.born
	if n.Observe != nil {
		n.Observe(j.class.rank, n.now-j.born, n.now-j.born)
	}
	n.offer(j, n.afterRound(j))
	n.unblock(s)
}

func (n *Network) dropDeadline(j *job) {
	j.impatient = false
	n.deadlines.Remove(j.deadline)
	n.watchDeadlines()
}

func (n *Network) watchDeadlines() {
	time, _ := n.deadlines.Next()
	n.timers.Move(n.deadlineTimer, time)
}
