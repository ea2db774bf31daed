package bindings_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tscript/tscript/runtime"
)

func TestParamsReadUnits(t *testing.T) {
	engine := newEngine(t)
	for _, c := range []struct{ name, like, given, want string }{
		{"overflow", "0.01", "0.1%", "float64 0.001"},
		{"buffer", "8000", "64 KiB", "int 65536"},
		{"capacities", "[1.0]", "8 Mbit/s, 2000", "[]interface {} [1e+06 2000]"},
		{"anything", "1.0", "3 min", "float64 180"},
		{"buffer", `""`, "20 ms", "string 20 ms"},
		{"buffer", "1.0", "20 ms", `is not a size`},
		{"load", "1.0", "many", "it must be a number"},
	} {
		program, err := engine.Compile("p", fmt.Appendf(nil, `export import("study").param(%q, %s)`, c.name, c.like))
		if err != nil {
			t.Fatal(err)
		}
		result, err := program.Run(t.Context(), map[string]any{c.name: c.given})
		got := fmt.Sprintf("%T %[1]v", result.Exports)
		if got != c.want && (!errors.Is(err, runtime.ErrInput) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s=%s: got %s and %v, want %s", c.name, c.given, got, err, c.want)
		}
	}
}
