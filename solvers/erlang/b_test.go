package erlang

import (
	"fmt"
	"testing"
)

func TestBAndCDoNotAllocate(t *testing.T) {
	for _, p := range [][2]float64{{10, 7}, {10.5, 7}, {1e9, 0.99999e9}} {
		if n := testing.AllocsPerRun(10, func() { must(B(p[0], p[1])); must(C(p[0], p[1])) }); n != 0 {
			t.Errorf("B and C at %v allocate %v times", p, n)
		}
	}
}

func BenchmarkB(b *testing.B) {
	for _, p := range [][2]float64{{10, 7}, {100, 90}, {10.5, 7}, {1000, 950}, {1e9, 1e9}, {1e9, 1.0001e9}} {
		b.Run(fmt.Sprint(p[0], "/", p[1]), func(b *testing.B) {
			for b.Loop() {
				must(B(p[0], p[1]))
			}
		})
	}
}
