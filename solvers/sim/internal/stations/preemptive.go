package stations

// preemptive is priority in which an arrival takes the server of the latest job of
// the lowest class. That job later resumes where it stopped.
type preemptive struct {
	priority
	serving []line // by class, in order of arrival
}

func newPreemptive(servers, classes int) discipline {
	return &preemptive{
		priority: priority{pool: pool{idle: servers}, waiting: make([]line, classes)},
		serving:  make([]line, classes),
	}
}

func (d *preemptive) join(now float64, j *job) {
	for rank := len(d.serving) - 1; d.idle == 0 && rank > j.class.rank; rank-- {
		latest := d.serving[rank].last
		if latest != nil {
			d.serving[rank].remove(latest)
			d.interrupt(now, latest)
			d.waiting[rank].pushFront(latest)
		}
	}
	if d.idle > 0 {
		d.serve(now, j)
	} else {
		d.waiting[j.class.rank].pushBack(j)
	}
}

func (d *preemptive) serve(now float64, j *job) {
	d.start(now, j)
	d.serving[j.class.rank].pushBack(j)
}

func (d *preemptive) finish(now float64) *job {
	j := d.pool.finish(now)
	d.serving[j.class.rank].remove(j)
	return j
}

func (d *preemptive) release(now float64) {
	d.idle++
	j := d.popHighest()
	if j != nil {
		d.serve(now, j)
	}
}
