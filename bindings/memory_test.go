package bindings_test

import (
	"errors"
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
