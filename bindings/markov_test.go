package bindings

import (
	"testing"

	"github.com/tscript/tscript/runtime"
)

func TestListingIsTheSameOnAnyWorkers(t *testing.T) {
	chance := func(workers int) any {
		engine, err := runtime.New(runtime.Options{Modules: Core(), Workers: workers, Limits: runtime.Limits{Time: -1}})
		if err != nil {
			t.Fatal(err)
		}
		program, err := engine.Compile("grid", []byte(`export import("markov").chain({start: [0, 0], moves: func(s) {
			return [[[s[0] + 1, s[1]], s[0] < 159 ? 1 + s[1] : 0], [[s[0], s[1] + 1], s[1] < 159 ? 2 + s[0] : 0]]
		}}).transient(5)[25598]`))
		if err != nil {
			t.Fatal(err)
		}
		result, err := program.Run(t.Context(), nil)
		if err != nil {
			t.Fatal(err)
		}
		return result.Exports
	}
	one, three := chance(1), chance(3)
	if one != three || one == 0.0 {
		t.Errorf("one worker gives %v, and three give %v", one, three)
	}
}

// BenchmarkListStates lists three queues in a row, with 64,000 states.
func BenchmarkListStates(b *testing.B) {
	engine, err := runtime.New(runtime.Options{Modules: Core(), Limits: runtime.Limits{Time: -1}})
	if err != nil {
		b.Fatal(err)
	}
	program, err := engine.Compile("tandem", []byte(`import("markov").chain({start: [0, 0, 0], moves: func(s) {
		a := s[0]; b := s[1]; c := s[2]
		return [
			[[a + 1, b, c], a < 39 ? 0.9 : 0], [[a - 1, b + 1, c], a > 0 && b < 39 ? 1 : 0],
			[[a, b - 1, c + 1], b > 0 && c < 39 ? 1.1 : 0], [[a, b, c - 1], c > 0 ? 1.05 : 0],
		]
	}})`))
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if _, err := program.Run(b.Context(), nil); err != nil {
			b.Fatal(err)
		}
	}
}
