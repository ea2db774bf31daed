package runtime_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/tscript/tscript/runtime"
)

func TestValuesCrossBothWays(t *testing.T) {
	e := newEngine(runtime.Options{})
	program := must(e.Compile("p", []byte(`h := import("host"); v := h.input("v", -1.5, "A " + "value."); export {v: v, n: len(v)}`)))
	in := map[string]any{"xs": []float64{1, 2.5}, "m": map[string]float32{"a": 0.5}, "u": uint8(3), "none": nil}
	want := map[string]any{"n": 4, "v": map[string]any{"xs": []any{1.0, 2.5}, "m": map[string]any{"a": 0.5}, "u": 3, "none": nil}}
	if result, err := program.Run(t.Context(), map[string]any{"v": in}); err != nil || !reflect.DeepEqual(result.Exports, want) {
		t.Errorf("got %v, %v", result.Exports, err)
	}
	if got := program.Inputs(); len(got) != 1 || got[0] != (runtime.Input{Name: "v", Default: "-1.5", Help: "A value."}) {
		t.Errorf("inputs: %v", got)
	}

	loop := map[string]any{}
	loop["loop"] = loop
	for want, inputs := range map[string]map[string]any{
		`no parameter "vv"; did you mean "v"?`: {"vv": 1}, "cannot hold a Go chan": {"v": make(chan int)}, "contains itself": {"v": loop},
	} {
		_, err := program.Run(t.Context(), inputs)
		wantError(t, err, want)
	}
	if _, err := run(t, e, `import("host").fail()`); !errors.Is(err, errHost) {
		t.Errorf("the host's error is lost in %v", err)
	}
}

func TestJSON(t *testing.T) {
	var out strings.Builder
	program := must(newEngine(runtime.Options{}).Compile("p",
		[]byte(`export {r: import("host").record(), b: [1/0.0, -1/0.0, 0/0.0, 1e-300]}; print("never")`)))
	must(program.Run(t.Context(), nil, runtime.JSON(&out), runtime.Output(&out)))
	if want := `{"b":["inf","-inf","nan",1e-300],"r":{"z":0.3333333333333333,"a":[1,2]}}` + "\n"; out.String() != want {
		t.Errorf("got %s", out.String())
	}
}

func TestSeedFixesARun(t *testing.T) {
	program := must(newEngine(runtime.Options{}).Compile("p", []byte(`h := import("host"); r := import("rand")
export [h.seed(), h.seed(), r.float(), r.perm(9), h.parallel(func(i) { return [h.seed(), r.int()] })]`)))
	draw := func(options ...runtime.RunOption) []any {
		return must(program.Run(t.Context(), nil, options...)).Exports.([]any)
	}
	first, again, other := draw(), draw(runtime.Seed(1)), draw(runtime.Seed(2))
	if !reflect.DeepEqual(first, again) || first[0] == first[1] || first[0] == other[0] || first[2] == other[2] {
		t.Errorf("seed 1: %v\nagain: %v\nseed 2: %v", first, again, other)
	}
}

// Run with -race, this is the proof of the promise in the package comment.
func TestConcurrentUse(t *testing.T) {
	var out strings.Builder
	e := newEngine(runtime.Options{Output: &out})
	program := must(e.Compile("p", []byte(`h := import("host"); n := h.input("n"); seen := {}; list := [1, 2]
for i, c in "héllo" { seen[c] = "héllo"[i] }
print(n, import("rand").float(), import("enum").map(list, func(k, v) { return v/3 }))
sums := h.parallel(func(i) { mine := list; mine = append(mine, i); part := list[:1]; part[0] = i; return mine[2] + part[0] + len(seen) })
export n + sums[7]`)))
	fast, slow := must(e.Formula("host.half(x) + 1", "x")), must(e.Formula("a := [x]; a[0] = a[0]/2; a[0] + 1", "x"))
	var wg sync.WaitGroup
	for n := range 8 {
		wg.Go(func() {
			for range 20 {
				if result, err := program.Run(t.Context(), map[string]any{"n": n}); err != nil || result.Exports != n+18 {
					t.Errorf("got %v, %v", result.Exports, err)
				}
				for _, f := range []*runtime.Formula{fast, slow, must(e.Formula("x/2 + 1", "x"))} {
					if x, err := f.Eval(t.Context(), float64(n)); err != nil || x != float64(n)/2+1 {
						t.Errorf("got %v, %v", x, err)
					}
				}
				_, err := run(t, e, "1/0")
				if err == nil {
					t.Error("no error")
				}
			}
		})
	}
	wg.Wait()
}

func TestIsolatedCalls(t *testing.T) {
	e := newEngine(runtime.Options{})
	got, warnings, err := eval(t, e, `host.parallel(func(i) {
		n := 0; bump := func() { n += i }; bump(); bump()
		m := {}; m.n = n
		if i < 3 { print(i, 1/2) }
		return m.n
	})`)
	if want := "0 0\n1 0\n2 0\n[0, 2, 4, 6, 8, 10, 12, 14]"; got != want || len(warnings) != 1 {
		t.Errorf("got %q, %v, %v", got, warnings, err)
	}
	for _, code := range []string{
		"n := 0; host.parallel(func(i) { n += i })",
		"func() { n := 0; host.parallel(func(i) { n = i }) }()",
		"count := func() { n := 0; return func() { n++ } }(); host.parallel(func(i) { count() })",
		"m := {a: [0]}; host.parallel(func(i) { mine := m.a; mine[0] = i })",
		`m := {a: 1}; host.parallel(func(i) { delete(m, "a") })`,
		"a := [1]; host.parallel(func(i) { splice(a, 0, 1) })",
		"r := rand.rand(1); host.parallel(func(i) { r.float() })",
	} {
		_, _, err := eval(t, e, code)
		wantError(t, err, "outer variable")
	}
}

func TestFaultyDeclarations(t *testing.T) {
	nothing := func(*runtime.Call) (any, error) { return nil, nil }
	for want, f := range map[string]runtime.Func{
		"has no Run":      {Name: "f"},
		"an identifier":   {Name: "for", Run: nothing},
		"declared twice":  {Name: "f", Run: nothing, Params: []runtime.Param{{Name: "x"}, {Name: "o", Keys: []runtime.Param{{Name: "x"}}}}},
		"not an interval": {Name: "f", Run: nothing, Params: []runtime.Param{{Name: "x", Range: "positive"}}},
	} {
		_, err := runtime.New(runtime.Options{Modules: []runtime.Module{{Name: "m", Funcs: []runtime.Func{f}}}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnInputThatContainsItselfIsRefused(t *testing.T) {
	loop := map[string]any{}
	loop["next"] = []any{loop}
	program := must(newEngine(runtime.Options{}).Compile("p", []byte(`import("host").input("x")`)))
	_, err := program.Run(t.Context(), map[string]any{"x": loop})
	if wantError(t, err, "x: the value contains itself"); !errors.Is(err, runtime.ErrInput) {
		t.Errorf("%v is no error of input", err)
	}
}

func TestExportedRecordsEncodeAsObjects(t *testing.T) {
	result := must(run(t, newEngine(runtime.Options{}), `export {r: import("host").record()}`))
	if got := string(must(json.Marshal(result.Exports))); got != `{"r":{"z":0.3333333333333333,"a":[1,2]}}` {
		t.Errorf("got %s", got)
	}
}
