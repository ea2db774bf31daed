package machine

import (
	"fmt"
	"math/rand/v2"
	goruntime "runtime"
	"slices"
	"sync"
	"sync/atomic"
	"weak"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/source"
)

// Rough sizes, in bytes, of what Tengo allocates.
const (
	objectBytes  = 48
	elementBytes = 32 // an array's slot and the number that it usually points to
	entryBytes   = 80
	mapBytes     = 320
	sampleBytes  = 16 << 10 // the mean distance between samples
)

// Meter estimates the memory that one run's values hold.
//
// A running total would stop a long study that keeps little, and the VM's stack
// cannot be walked. So the meter samples as a heap profiler does: about every
// 16 KiB it takes a weak pointer to the newest value and books all those bytes
// to it. What the garbage collector has freed no longer counts. What a value
// holds beyond the size that it states is left to the [audit].
type Meter struct {
	limit int64
	audit atomic.Pointer[audit] // nil until the script calls a module

	mu      sync.Mutex
	booked  int64
	settled int64 // booked after the last collection
	samples []sample
	pruneAt int
}

type sample struct {
	alive func() bool
	bytes int64
}

// NewMeter returns a meter with a limit in bytes.
func NewMeter(limit int64) *Meter { return &Meter{limit: limit} }

// Reserve returns an error unless the run has room for so many more bytes.
func (m *Meter) Reserve(bytes float64) error {
	if bytes < sampleBytes {
		return nil
	}
	if !(bytes <= float64(m.limit)) {
		return source.Limitf("this needs %s, over the memory limit of %s", size(bytes), size(float64(m.limit)))
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.fit(int64(bytes))
}

func (m *Meter) fit(bytes int64) error {
	// A sixteenth of slack keeps a run near its limit from collecting at every step.
	room := func() bool { return m.booked+bytes <= max(m.limit, m.settled+m.limit/16) }
	if room() {
		return nil
	}
	m.prune()
	if room() {
		return nil
	}
	goruntime.GC()
	m.prune()
	if m.booked+bytes > m.limit {
		return m.exceeded()
	}
	m.settled = m.booked
	return nil
}

func (m *Meter) exceeded() error {
	return source.Limitf("the script's values need more than the memory limit of %s", size(float64(m.limit)))
}

// inUse returns the bytes booked to the values that the last collection left.
func (m *Meter) inUse() int64 {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.prune()
	return m.booked
}

func (m *Meter) prune() {
	m.samples = slices.DeleteFunc(m.samples, func(s sample) bool {
		if s.alive() {
			return false
		}
		m.booked -= s.bytes
		return true
	})
	m.pruneAt = 2*len(m.samples) + 1024
}

func (m *Meter) book(s sample) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if len(m.samples) > m.pruneAt {
		m.prune()
	}
	m.samples = append(m.samples, s)
	m.booked += s.bytes
	return m.fit(0)
}

func size(bytes float64) string {
	unit := "bytes"
	for _, next := range []string{"KiB", "MiB", "GiB", "TiB"} {
		if bytes >= 1024 {
			bytes, unit = bytes/1024, next
		}
	}
	return fmt.Sprintf("%.4g %s", bytes, unit)
}

// Keep books a new value, without the values inside it, and returns it.
func (t *Thread) Keep(o tengo.Object) (tengo.Object, error) {
	return o, t.charge(o, shallowSize(o))
}

// charge books bytes that stay in use for as long as o does.
func (t *Thread) charge(o tengo.Object, bytes int64) error {
	t.unsampled += bytes
	if t.unsampled < t.sampleAt {
		return nil
	}
	alive := watch(o)
	if alive == nil {
		t.unsampled -= bytes
		return nil
	}
	// Uneven steps, so that a loop's garbage cannot take every sample.
	bytes, t.unsampled, t.sampleAt = t.unsampled, 0, rand.Int64N(2*sampleBytes)
	return t.Memory.book(sample{alive, bytes})
}

// maxVacancies bounds the maps whose deleted entries a thread remembers.
const maxVacancies = 4096

// addEntry books a map's new entry, unless it takes the room of deleted ones:
// a map that serves as a queue must not seem to grow.
func (t *Thread) addEntry(m *tengo.Map, key string) error {
	bytes := entryBytes + int64(len(key))
	if len(t.vacant) > 0 {
		p := weak.Make(m)
		if t.vacant[p] >= bytes {
			t.vacant[p] -= bytes
			return nil
		}
	}
	return t.charge(m, bytes)
}

func (t *Thread) dropEntry(m *tengo.Map, key string) {
	if t.vacant == nil || len(t.vacant) > maxVacancies {
		t.vacant = map[weak.Pointer[tengo.Map]]int64{}
	}
	t.vacant[weak.Make(m)] += entryBytes + int64(len(key))
}

func shallowSize(o tengo.Object) int64 {
	switch o := o.(type) {
	case *tengo.String:
		return objectBytes + int64(len(o.Value))
	case *tengo.Bytes:
		return objectBytes + int64(len(o.Value))
	case *Record:
		return objectBytes + entryBytes*int64(len(o.Names))
	case *tengo.CompiledFunction:
		return objectBytes * int64(2+len(o.Free))
	case Value:
		return objectBytes + o.Bytes()
	}
	if elements, ok := Elements(o); ok {
		return objectBytes + elementBytes*int64(cap(elements))
	}
	if m, ok := mapOf(o); ok {
		bytes := int64(mapBytes)
		for key := range m {
			bytes += entryBytes + int64(len(key))
		}
		return bytes
	}
	return elementBytes
}

// Watched is implemented by a Value whose lifetime the meter can follow.
type Watched interface{ Watch() (alive func() bool) }

// Alive returns a function that reports whether p is still in use.
func Alive[T any](p *T) func() bool {
	w := weak.Make(p)
	return func() bool { return w.Value() != nil }
}

// watch follows the storage of a sequence, which its slices keep in use.
func watch(o tengo.Object) func() bool {
	switch o := o.(type) {
	case *tengo.String:
		return Alive(o) // its bytes may lie outside the heap, where a weak pointer is fatal
	case *tengo.Bytes:
		if len(o.Value) == 0 {
			return Alive(o)
		}
		return Alive(&o.Value[0])
	case *tengo.Array:
		if len(o.Value) == 0 {
			return Alive(o)
		}
		return Alive(&o.Value[0])
	case *tengo.ImmutableArray:
		return Alive(o)
	case *tengo.Map:
		return Alive(o)
	case *tengo.ImmutableMap:
		return Alive(o)
	case *tengo.Error:
		return Alive(o)
	case *tengo.CompiledFunction:
		return Alive(o)
	case *Record:
		return Alive(o)
	case Watched:
		return o.Watch()
	}
	return nil
}
