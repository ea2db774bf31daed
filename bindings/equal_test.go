package bindings

import (
	"testing"

	"github.com/tscript/tscript/runtime"
)

// Every constructor's example builds a model that equals its twin, after use as well,
// and no other.
func TestModelsBuiltAlikeAreEqual(t *testing.T) {
	engine, err := runtime.New(runtime.Options{Modules: Core(), Limits: runtime.Limits{Time: -1}})
	if err != nil {
		t.Fatal(err)
	}
	build := func(code string) any {
		reply, err := engine.NewSession().Eval(t.Context(), "model", code)
		if err != nil {
			t.Fatal(err)
		}
		return reply.Value
	}
	var previous any
	for _, f := range append(distModule().Funcs, trafficModule().Funcs...) {
		model := build(f.Example)
		if !distType().Holds(model) && !sourceType().Holds(model) {
			continue
		}
		use := "_.ccdf(1)"
		if sourceType().Holds(model) {
			use = "_.generate({n: 4})"
		}
		used := build("func(_) { " + use + "; return _ }(" + f.Example + ")")
		if !sameModel(model, used) || sameModel(model, previous) {
			t.Errorf("%s: it differs from its twin, or equals %v", f.Example, previous)
		}
		previous = model
	}
	const rounded = "traffic.mmpp({generator: [[-1, 1], [2, -2]], rates: [3.3, 4.4"
	if sameModel(build(rounded+"]})"), build(rounded+"000000001]})")) {
		t.Error("models that only print alike are equal")
	}
}
