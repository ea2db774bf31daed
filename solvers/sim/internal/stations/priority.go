package stations

// priority gives a free server to the highest class that waits, and interrupts nobody.
type priority struct {
	pool
	waiting []line // by class
}

func newPriority(servers, classes int) discipline {
	return &priority{pool: pool{idle: servers}, waiting: make([]line, classes)}
}

func (d *priority) join(now float64, j *job) {
	if d.idle > 0 {
		d.start(now, j)
	} else {
		d.waiting[j.class.rank].pushBack(j)
	}
}

func (d *priority) release(now float64) {
	d.idle++
	j := d.popHighest()
	if j != nil {
		d.start(now, j)
	}
}

func (d *priority) popHighest() *job {
	for rank := range d.waiting {
		if d.waiting[rank].first != nil {
			return d.waiting[rank].pop()
		}
	}
	return nil
}

func (d *priority) withdraw(j *job) { d.waiting[j.class.rank].remove(j) }
