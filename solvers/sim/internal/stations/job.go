package stations

import "github.com/tscript/tscript/solvers/sim/internal/calendar"

// A job is one customer, at one station.
type job struct {
	class *class
	at    *station
	// born is when it entered the network, and arrived when it came to this station.
	born, arrived float64
	// service is what it needs here, of which left remains. worked is what it has had since it was born.
	service, left, worked float64
	// started tells that its service here has begun, and impatient that it has a deadline.
	started, impatient bool
	// old tells that it has met a busy period older than the warm-up.
	old bool
	// end is its ticket with the discipline, and deadline that with the network.
	end, deadline calendar.Ticket

	before, after *job
}

// A line is a list of jobs. A job stands in at most one.
type line struct{ first, last *job }

func (l *line) pushBack(j *job) {
	j.before, j.after = l.last, nil
	if l.last == nil {
		l.first = j
	} else {
		l.last.after = j
	}
	l.last = j
}

func (l *line) pushFront(j *job) {
	j.before, j.after = nil, l.first
	if l.first == nil {
		l.last = j
	} else {
		l.first.before = j
	}
	l.first = j
}

func (l *line) remove(j *job) {
	if j.before == nil {
		l.first = j.after
	} else {
		j.before.after = j.after
	}
	if j.after == nil {
		l.last = j.before
	} else {
		j.after.before = j.before
	}
}

// pop removes the first job, or returns nil.
func (l *line) pop() *job {
	j := l.first
	if j != nil {
		l.remove(j)
	}
	return j
}
