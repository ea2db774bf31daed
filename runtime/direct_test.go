package runtime_test

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tscript/tscript/runtime"
)

// moody is a module whose function does what its argument picks, and is plain at 0.
func moody(log *[]string) runtime.Module {
	return runtime.Module{Name: "moody", Funcs: []runtime.Func{{
		Name: "f", Params: []runtime.Param{{Name: "mood", Kind: runtime.Integer, Range: "[0, 20]"}, {Name: "by", Default: 2.5}},
		Run: func(c *runtime.Call) (any, error) {
			mood := c.Int("mood")
			if log != nil {
				*log = append(*log, fmt.Sprint(mood, c.Has("by"), c.Float("by")))
			}
			switch mood {
			case 1:
				return 1.0, errHost
			case 2:
				panic("boom")
			case 3:
				c.Warn("careful")
			case 4:
				return float64(c.Seed() >> 40), nil
			case 5:
				return 7, nil
			case 6:
				return c.Seed()%2 < 2, nil
			case 7:
				return math.NaN(), nil
			case 8:
				return 1.0, c.Reserve(1 << 50)
			case 9:
				return []float64{1, 2}, nil
			case 20:
				<-c.Context().Done()
				return nil, c.Context().Err()
			}
			return c.Float("by") + float64(mood), nil
		},
	}}}
}

// warm evaluates a formula until its functions are called directly, which shows
// in how little it allocates.
func warm(t *testing.T, f *runtime.Formula) {
	t.Helper()
	for range 1000 { // until one evaluation has been quick
		if testing.AllocsPerRun(20, func() { must(f.Eval(t.Context(), 0)) }) < 15 {
			return
		}
	}
	t.Fatal("the formula stays on the VM")
}

func TestDirectCallsAgreeWithTheVM(t *testing.T) {
	var log []string
	e := newEngine(runtime.Options{Modules: []runtime.Module{moody(&log)},
		Warn: func(w runtime.Warning) { log = append(log, fmt.Sprint(w)) }})
	for _, expression := range []string{
		"moody.f(x)", "moody.f(x, x/2) / moody.f(5)", "host.scale(moody.f(0)) + (moody.f(x) ? moody.f(x ? 4 : 0) : 0)",
		"moody.f(0, host.half(moody.f(x))) / (x - 3) + moody.f(10)",
	} {
		fast, vm := must(e.Formula("\n"+expression, "x")), must(e.Formula("0;\n"+expression, "x"))
		warm(t, fast)
		for _, x := range []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0.5, -1, 0} {
			var got [2]string
			for i, f := range []*runtime.Formula{fast, vm} {
				log = nil
				y, err := f.Eval(t.Context(), x)
				got[i] = fmt.Sprint(y, err, errors.Is(err, errHost), log)
			}
			if got[0] != got[1] {
				t.Errorf("%s at %v:\ndirectly  %s\non the VM %s", expression, x, got[0], got[1])
			}
		}
	}
}

// Time passes in the bubble only while all its goroutines wait.
func TestDirectCallKeepsTheTimeLimit(t *testing.T) { synctest.Test(t, directCallKeepsTheTimeLimit) }

func directCallKeepsTheTimeLimit(t *testing.T) {
	e := newEngine(runtime.Options{Modules: []runtime.Module{moody(nil)}, Limits: runtime.Limits{Time: 300 * time.Millisecond}})
	f := must(e.Formula("moody.f(x)", "x"))
	warm(t, f)
	if _, err := f.Eval(t.Context(), 20); !errors.Is(err, runtime.ErrLimit) {
		t.Errorf("got %v, want the time limit", err)
	}
	if testing.AllocsPerRun(20, func() { must(f.Eval(t.Context(), 0)) }) < 15 {
		t.Error("a function that asked for the context is still called directly")
	}
}

func TestConcurrentDirectCalls(t *testing.T) {
	f := must(newEngine(runtime.Options{Modules: []runtime.Module{moody(nil)}}).Formula("moody.f(x > 9 ? 3 : 0, x)", "x"))
	warm(t, f)
	var group sync.WaitGroup
	for x, want := range map[float64]float64{1: 1, 2: 2, 10: 13, 11: 14} {
		group.Go(func() {
			for range 200 {
				if got, err := f.Eval(t.Context(), x); got != want {
					t.Errorf("at %v: %v, %v; want %v", x, got, err, want)
				}
			}
		})
	}
	group.Wait()
}
