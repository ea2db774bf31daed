package machine

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tscript/tscript/runtime/internal/source"
)

const (
	mib       = 1 << 20
	testLimit = 32 * mib
	callTime  = 10 * time.Millisecond
)

// fakeHeap is a process in which time passes only by sleeping.
type fakeHeap struct {
	started             time.Time
	host                func(elapsed time.Duration) int64
	kept, garbage       atomic.Int64
	spent               atomic.Int64 // what the runs have allocated
	collections, pauses atomic.Int64
}

func (h *fakeHeap) live() int64               { return h.kept.Load() + h.host(time.Since(h.started)) }
func (h *fakeHeap) size() (inUse, live int64) { return h.live() + h.garbage.Load(), h.live() }

func (h *fakeHeap) allocated() int64 { return h.spent.Load() + h.host(time.Since(h.started)) }

func (h *fakeHeap) collect() {
	h.garbage.Store(0)
	h.collections.Add(1)
}

func (h *fakeHeap) sleep(_ context.Context, d time.Duration) {
	h.pauses.Add(1)
	time.Sleep(d)
}

// run plays calls until the audit stops them, and returns what they have kept.
func (h *fakeHeap) run(t *testing.T, f *floor, calls int, kept, garbage int64) (total int64, err error) {
	t.Helper()
	a := newAudit(NewMeter(testLimit), h, f)
	for ; calls > 0 && err == nil; calls-- {
		time.Sleep(callTime)
		h.kept.Add(kept)
		h.garbage.Add(garbage)
		h.spent.Add(kept + garbage)
		total += kept
		err = a.check(t.Context())
	}
	h.kept.Add(-total)
	return total, err
}

func wantStopped(t *testing.T, kept int64, err error) {
	t.Helper()
	if !errors.Is(err, source.ErrLimit) || kept <= testLimit || kept > 4*testLimit {
		t.Errorf("the run ended with %v at %d MiB", err, kept/mib)
	}
}

func steadyHost(time.Duration) int64 { return 1000 * mib }

func TestAuditStopsWhatARunKeeps(t *testing.T) {
	for _, c := range []struct{ kept, garbage int64 }{{mib / 8, 0}, {mib, 20 * mib}, {mib / 8, 10 * mib}, {30 * mib, 0}} {
		synctest.Test(t, func(t *testing.T) {
			h := &fakeHeap{started: time.Now(), host: steadyHost}
			kept, err := h.run(t, &floor{}, 5000, c.kept, c.garbage)
			wantStopped(t, kept, err)
		})
	}
}

func TestAuditSparesARunForItsHost(t *testing.T) {
	for name, host := range map[string]func(time.Duration) int64{
		"fast":        func(d time.Duration) int64 { return d.Milliseconds() * mib },
		"slow":        func(d time.Duration) int64 { return d.Milliseconds() * mib / 200 },
		"bursts":      func(d time.Duration) int64 { return d.Milliseconds() / 300 * 100 * mib },
		"rare bursts": func(d time.Duration) int64 { return d.Milliseconds() / 2000 * 100 * mib },
		"once":        func(d time.Duration) int64 { return min(d.Milliseconds()/1000, 1) * 1000 * mib },
	} {
		synctest.Test(t, func(t *testing.T) {
			h := &fakeHeap{started: time.Now(), host: host}
			if _, err := h.run(t, &floor{}, 5000, 0, mib); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		})
	}
}

func TestAuditCostsLittleWhereNothingIsKept(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := &fakeHeap{started: time.Now(), host: steadyHost}
		if _, err := h.run(t, &floor{}, 10000, 0, mib); err != nil {
			t.Fatal(err)
		}
		if h.collections.Load() > 20 || h.pauses.Load() > 0 {
			t.Errorf("ten heaps' worth of garbage took %d collections and %d pauses", h.collections.Load(), h.pauses.Load())
		}
	})
}

func TestAuditTellsRunsApart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := &fakeHeap{started: time.Now(), host: steadyHost}
		var shared floor
		var runs sync.WaitGroup
		for i := range 4 {
			time.Sleep(time.Microsecond) // so that no two runs ever wake together
			runs.Go(func() {
				kept, err := h.run(t, &shared, 5000, int64(i%2)*mib, mib)
				if i%2 == 1 {
					wantStopped(t, kept, err)
				} else if err != nil {
					t.Errorf("a run that keeps nothing: %v", err)
				}
			})
		}
		runs.Wait()
	})
}
