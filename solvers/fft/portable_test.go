package fft

import (
	"math/cmplx"
	"slices"
	"testing"
)

// The kernels that this machine chose must agree with the portable ones.
func TestKernelsAgainstPortable(t *testing.T) {
	const height, width, stride = 2 * 3 * 4 * 4 * 5, 11, 2*3*4*4*5 + 1
	s := newPass(height, width, func(i int) int { return height - 1 - i })
	fast, plain := make([]quad, 3*stride), make([]quad, 3*stride)
	compare := func(step string) {
		t.Helper()
		for i := range fast {
			for l := range 4 {
				if got, want := fast[i].at(l), plain[i].at(l); !(cmplx.Abs(got-want) < 1e-12) {
					t.Fatalf("%s: quad %d lane %d is %v, want %v", step, i, l, got, want)
				}
			}
		}
		copy(fast, plain)
	}
	x, f := noise(height*width), factors{0.5, -0.25}
	gather(fast, stride, x, s.from, width, f)
	gatherGo(plain, stride, x, s.from, width, f)
	compare("gather")
	for i := range s.stages {
		butterflies(fast[:height], &s.stages[i])
		butterfliesGo(plain[:height], &s.stages[i])
		compare("butterflies")
	}
	twiddle(fast[:height], plain[stride:], x)
	twiddleGo(plain[:height], plain[stride:], x)
	compare("twiddle")
	y := slices.Clone(x)
	scatter(fast, stride, x, s.to, width, f)
	scatterGo(plain, stride, y, s.to, width, f)
	if !slices.Equal(x, y) {
		t.Error("scatter differs")
	}
}
