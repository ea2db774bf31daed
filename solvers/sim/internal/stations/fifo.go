package stations

// fifo serves in order of arrival.
type fifo struct {
	pool
	waiting line
}

func newFIFO(servers, _ int) discipline { return &fifo{pool: pool{idle: servers}} }

func (d *fifo) join(now float64, j *job) {
	if d.idle > 0 {
		d.start(now, j)
	} else {
		d.waiting.pushBack(j)
	}
}

func (d *fifo) release(now float64) {
	d.idle++
	if d.waiting.first != nil {
		d.start(now, d.waiting.pop())
	}
}

func (d *fifo) withdraw(j *job) { d.waiting.remove(j) }
