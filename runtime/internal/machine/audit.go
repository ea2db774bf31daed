package machine

import (
	"context"
	"sync"
	"sync/atomic"
	"time"
)

// audit finds the memory that a run holds out of the meter's sight: in Go closures,
// and in the caches that models fill on first use.
//
// Go tells only the size of the whole heap, so the audit asks by experiment whose
// growth that is. Each time the heap has gained a quarter of the limit that the meter
// cannot explain, the run is paused. The gain counts against the run if
//   - the host's own functions did not allocate it,
//   - no other run under audit had the floor, and
//   - the heap stops growing during the pause.
//
// A run whose heap does not grow so is never paused.
type audit struct {
	meter *Meter
	heap  heap
	floor *floor
	id    int64
	// excused is what the host has allocated since the last count.
	excused atomic.Int64

	mu        sync.Mutex // held during a pause, which stops all the run's threads
	allocated int64      // by the process, at the last count
	countAt   int64      // how much more it may allocate before the next
	unbooked  int64      // the live heap less the meter's figure, at the last count
	live      int64      // the live heap at the last count
	gained    int64      // since the last pause
	pauseAt   int64      // the value of gained at which to pause
	resumed   time.Time
	proven    int64
}

const (
	shortestPause = 50 * time.Millisecond
	longestPause  = 500 * time.Millisecond
	lastPause     = 3 * time.Second
	floorRetry    = 20 * time.Millisecond
)

var audits atomic.Int64

func newAudit(m *Meter, h heap, f *floor) *audit {
	a := &audit{meter: m, heap: h, floor: f, id: audits.Add(1), resumed: time.Now()}
	a.countAt, a.pauseAt = a.step(), a.step()
	a.allocated = h.allocated()
	_, a.live = h.size()
	a.unbooked = a.live - m.inUse()
	return a
}

// step is the gain that deserves a pause. A smaller one would drown in the noise of
// any process.
func (a *audit) step() int64 { return max(a.meter.limit/4, 1<<20) }

// check returns an error if the run has been shown to hold more than its limit.
func (a *audit) check(ctx context.Context) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	suspected := a.heap.allocated() - a.allocated - a.excused.Load()
	if suspected < a.countAt {
		return nil
	}
	inUse, _ := a.heap.size()
	if inUse-a.live < a.step()-a.gained {
		return nil // too little, even if none of it is garbage
	}
	a.count(suspected)
	if a.gained < a.pauseAt {
		return nil
	}
	a.pause(ctx)
	if a.proven > a.meter.limit {
		return a.meter.exceeded()
	}
	return nil
}

// growth collects the garbage, and returns what the heap has gained beyond the
// meter's figure since the last time.
func (a *audit) growth() int64 {
	a.heap.collect()
	a.allocated = a.heap.allocated()
	_, a.live = a.heap.size()
	before := a.unbooked
	a.unbooked = a.live - a.meter.inUse()
	return a.unbooked - before
}

// count adds the heap's growth to the gain, as far as the run can have caused it.
func (a *audit) count(suspected int64) {
	growth := a.growth()
	excused := a.excused.Swap(0)
	if growth > 0 {
		growth = min(max(growth-excused, 0), suspected)
	}
	a.gain(growth)
	if growth >= a.step()/8 {
		a.countAt = a.step()
		return
	}
	// A run that leaves only garbage comes to be counted no more often than Go collects.
	a.countAt = min(2*a.countAt, max(4*a.step(), a.live))
}

// gain takes a loss from what has been proven, once the recent gain is used up.
func (a *audit) gain(bytes int64) {
	a.gained += bytes
	if a.gained < 0 {
		a.proven = max(a.proven+a.gained, 0)
		a.gained = 0
	}
}

// pause decides whether the recent gain is the run's.
func (a *audit) pause(ctx context.Context) {
	stretch := time.Since(a.resumed)
	gained := a.gained
	var blame int64
	if a.floor.heldBy(a.id) {
		blame = min(gained, a.meter.limit/2) // the host may take much at a stroke, so no one gain decides
	}
	length := min(max(stretch*3/2, shortestPause), longestPause)
	if a.proven+blame > a.meter.limit { // time is cheap before a verdict, and the host may grow in rare bursts
		length = min(max(3*stretch, longestPause), lastPause)
	}
	meanwhile, ok := a.standStill(ctx, length)
	a.gained, a.resumed = 0, time.Now()

	foreign := float64(meanwhile) * max(float64(stretch)/float64(length), 1)
	switch {
	case !ok:
	case foreign > float64(gained)/2:
		a.proven = max(a.proven-gained, 0)
		a.pauseAt = min(2*a.pauseAt, 8*a.step()) // a growing host should not hold the run up much
	default:
		a.proven += blame
		a.pauseAt = a.step()
		a.gain(min(meanwhile, 0)) // the scratch space of calls that were under way
	}
}

// standStill returns what the heap gains while the run does nothing for a time.
func (a *audit) standStill(ctx context.Context, length time.Duration) (growth int64, ok bool) {
	if !a.takeFloor(ctx, length+2*min(length, longestPause)) {
		return 0, false
	}
	a.growth() // of others, while the run waited for the floor
	a.heap.sleep(ctx, length)
	a.excused.Store(0)
	return a.growth(), ctx.Err() == nil
}

// takeFloor waits for the floor, but not for ever, and keeps it for the pause and the run's next stretch.
func (a *audit) takeFloor(ctx context.Context, d time.Duration) bool {
	for range lastPause / floorRetry {
		if a.floor.take(a.id, d) {
			return true
		}
		a.heap.sleep(ctx, floorRetry)
	}
	return false
}

// auditPeriod spares quick calls the audit's readings, which cost as much as they do.
const auditPeriod = 200 * time.Microsecond

// Audit follows Go code that may have left memory in one of the script's values. It
// returns an error if such memory has passed the limit.
func (t *Thread) Audit() error {
	if time.Since(t.auditedAt) < auditPeriod {
		return nil
	}
	m := t.Memory
	if m.audit.Load() == nil {
		m.audit.CompareAndSwap(nil, newAudit(m, processHeap{}, &processFloor))
	}
	err := m.audit.Load().check(t.Ctx)
	t.auditedAt = time.Now()
	return err
}

// Excuse returns a function that marks all that is allocated until its call as the host's.
func (m *Meter) Excuse() (end func()) {
	a := m.audit.Load()
	if a == nil {
		return func() {}
	}
	before := a.heap.allocated()
	return func() { a.excused.Add(a.heap.allocated() - before) }
}

// Rest tells the meter that its run has ended, so that other runs need not wait for it.
func (m *Meter) Rest() {
	a := m.audit.Load()
	if a != nil {
		a.floor.yield(a.id)
	}
}
