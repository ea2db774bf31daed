package bindings_test

import (
	"errors"
	goruntime "runtime"
	"sync/atomic"
	"testing"

	"github.com/tscript/tscript/runtime"
)

// Each of these fits a piece at a time, but not as a whole.
func TestResultsOfAListCountTogether(t *testing.T) {
	engine, err := runtime.New(runtime.Options{Modules: allModules(), Limits: runtime.Limits{Memory: 4 << 20, Time: -1}})
	if err != nil {
		t.Fatal(err)
	}
	for _, code := range []string{
		"dist.exponential({mean: 1}).sample(vec.linspace(1e5, 1e5, 500))",
		"erlang.overflow({servers: vec.linspace(1, 10, 50000), load: 100})",
	} {
		if _, err := engine.NewSession().Eval(t.Context(), "case", code); !errors.Is(err, runtime.ErrLimit) {
			t.Errorf("%s: got %v, want the memory limit", code, err)
		}
	}
}

const smallLimit = 8 << 20

// heapEngine adds a module whose grow keeps memory in the host, and whose hide
// keeps it in a closure. Its look notes the most that the heap has gained.
func heapEngine(t *testing.T) (engine *runtime.Engine, peak *uint64) {
	t.Helper()
	live := func() uint64 {
		var stats goruntime.MemStats
		goruntime.GC()
		goruntime.ReadMemStats(&stats)
		return stats.HeapAlloc
	}
	var hosts [][]byte
	start, peak := live(), new(uint64)
	heap := runtime.Module{Name: "heap", Funcs: []runtime.Func{
		{Name: "grow", Run: func(*runtime.Call) (any, error) {
			hosts = append(hosts, make([]byte, smallLimit/8))
			return len(hosts), nil
		}},
		{Name: "hide", Run: func(*runtime.Call) (any, error) {
			hidden := make([]byte, smallLimit/32)
			return runtime.Func{Name: "size", Run: func(*runtime.Call) (any, error) { return len(hidden), nil }}, nil
		}},
		{Name: "look", Run: func(*runtime.Call) (any, error) {
			*peak = max(live(), start+*peak) - start
			return *peak < 4*smallLimit, nil
		}},
	}}
	engine, err := runtime.New(runtime.Options{Modules: append(allModules(), heap), Limits: runtime.Limits{Memory: smallLimit, Time: -1}})
	if err != nil {
		t.Fatal(err)
	}
	return engine, peak
}

func TestWhatClosuresAndCachesHoldCounts(t *testing.T) {
	for name, keep := range map[string]string{
		"a host's closure": "kept += [heap.hide()]",
		"a solution": `kept += [queue.solve({arrivals: dist.exponential({mean: 1}), service: dist.deterministic({value: 0.9}),
			places: 2000}).wait_ccdf]`,
		"a cache": "s := traffic.renewal(dist.lomax({shape: 1.5, mean: 1})); s.variance(10); kept += [s]",
	} {
		engine, peak := heapEngine(t)
		code := "kept := []; for len(kept)%32 > 0 || heap.look() { " + keep + " }"
		_, err := engine.NewSession().Eval(t.Context(), name, code)
		if !errors.Is(err, runtime.ErrLimit) {
			t.Errorf("%s: got %v with %d MiB held, want the memory limit", name, err, *peak>>20)
		}
	}
}

func TestWhatACallGathersCountsBeforeItReturns(t *testing.T) {
	const long = `calls.count(); return text.repeat("x", 10000)`
	for _, code := range []string{
		"study.sweep({i: range(0, 1000)}, func(p) { " + long + " })",
		`table.of({i: range(0, 1000)}).with("long", func(row) { ` + long + " })",
	} {
		var count atomic.Int64
		calls := runtime.Module{Name: "calls", Funcs: []runtime.Func{
			{Name: "count", Run: func(*runtime.Call) (any, error) { count.Add(1); return nil, nil }},
		}}
		engine, err := runtime.New(runtime.Options{Modules: append(allModules(), calls), Limits: runtime.Limits{Memory: 1 << 20, Time: -1}})
		if err != nil {
			t.Fatal(err)
		}
		_, err = engine.NewSession().Eval(t.Context(), "case", code)
		if !errors.Is(err, runtime.ErrLimit) || count.Load() < 10 || count.Load() > 200 {
			t.Errorf("%s: got %v after %d calls, want the memory limit after about 100", code, err, count.Load())
		}
	}
}

func TestTheHostsMemoryDoesNotCount(t *testing.T) {
	engine, _ := heapEngine(t)
	const code = "for i := 0; i < 50; i++ { heap.grow(); vec.linspace(0, 1, 200000).sum() }"
	if _, err := engine.NewSession().Eval(t.Context(), "host", code); err != nil {
		t.Error(err)
	}
}
