package runtime_test

import (
	"testing"

	"github.com/tscript/tscript/runtime"
)

func TestAModuleWrittenInTengoActsAsTheOthers(t *testing.T) {
	e := newEngine(runtime.Options{Modules: []runtime.Module{{
		Name: "lib", Help: "In Tengo.",
		Source: `host := import("host"); calls := 0
			rough := func(x) { return host.scale(x, {method: "rough"}) }
			export {rough: rough, many: func() { return host.parallel(rough) }, count: func() { calls++; return calls }}`,
		Funcs: []runtime.Func{{Name: "rough", Params: []runtime.Param{{Name: "x", Range: "[0, 9]"}}}, {Name: "many"}, {Name: "count"}},
	}}})
	got, warnings, err := eval(t, e, "lib.rough(1)\nlib.rough(2)\nlib.many()[3]")
	if got != "6" || err != nil || len(warnings) != 3 {
		t.Fatalf("got %s, %v, %v", got, warnings, err)
	}
	for i, w := range warnings {
		if w.File != "test" || w.Line != i+1 {
			t.Errorf("warning %d is at %v", i, w.Position)
		}
	}
	for code, want := range map[string]string{
		"lib.ruogh(1)": `did you mean "rough"`, "lib.rough(10)": "lib.rough: x is 10", "lib.rough()": "x is missing",
		"l := lib; host.parallel(func(i) { return l.count() })": "runs in parallel",
	} {
		_, _, err := eval(t, e, code)
		wantError(t, err, want)
	}
}
