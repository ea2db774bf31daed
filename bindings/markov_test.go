package bindings

import (
	"testing"

	"github.com/tscript/tscript/runtime"
)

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
