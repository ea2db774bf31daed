package machine

import (
	"context"
	goruntime "runtime"
	"runtime/metrics"
	"sync"
	"time"
)

// heap is what an audit can learn of the whole process's memory.
type heap interface {
	// size returns the bytes in use, with garbage, and without it as of the last collection.
	size() (inUse, live int64)
	// allocated returns the bytes allocated so far.
	allocated() int64
	collect()
	// sleep lets the rest of the process run.
	sleep(ctx context.Context, d time.Duration)
}

type processHeap struct{}

func (processHeap) size() (inUse, live int64) {
	return readMetric("/memory/classes/heap/objects:bytes"), readMetric("/gc/heap/live:bytes")
}

func (processHeap) allocated() int64 { return readMetric("/gc/heap/allocs:bytes") }

func (processHeap) collect() { goruntime.GC() }

func (processHeap) sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}

func readMetric(name string) int64 {
	reading := []metrics.Sample{{Name: name}}
	metrics.Read(reading)
	return int64(reading[0].Value.Uint64())
}

// floor lets the runs that are under audit grow one at a time. Otherwise two of them
// would each take the other's growth for the host's.
type floor struct {
	mu     sync.Mutex
	holder int64 // the audit that took it last
	until  time.Time
}

var processFloor floor

// take gives an audit the floor for a time, unless another's time is not yet up.
func (f *floor) take(id int64, d time.Duration) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.holder != id && time.Now().Before(f.until) {
		return false
	}
	f.holder, f.until = id, time.Now().Add(d)
	return true
}

// heldBy reports whether no other audit has taken the floor since this one did.
func (f *floor) heldBy(id int64) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.holder == id
}

func (f *floor) yield(id int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.holder == id {
		f.until = time.Time{}
	}
}
