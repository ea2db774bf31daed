package fft

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestRealAgainstComplex(t *testing.T) {
	for _, n := range lengths() {
		x, want := parts(noise(n))[:n], make([]complex128, n)
		for j, v := range x {
			want[j] = complex(v, 0)
		}
		must(t, Forward(t.Context(), want))
		got, err := Real(t.Context(), x)
		must(t, err)
		for k := range n/2 + 1 {
			if miss := cmplx.Abs(got[k] - want[k]); !(miss < 1e-14*math.Sqrt(float64(n))) {
				t.Fatalf("n %d: coefficient %d is off by %g", n, k, miss)
			}
		}
		back, err := InverseReal(t.Context(), got, n)
		must(t, err)
		if !floats.EqualApprox(back, x, 1e-14) {
			t.Fatalf("n %d: the values did not come back", n)
		}
	}
}

func TestConvolve(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 5}, {2, 2}, {33, 32}, {700, 91}} {
		a, b := parts(noise(size[0]))[:size[0]], parts(noise(size[1]))[size[1]:]
		want := make([]float64, len(a)+len(b)-1)
		for j, v := range a {
			floats.AddScaled(want[j:j+len(b)], v, b)
		}
		got, err := Convolve(t.Context(), a, b)
		must(t, err)
		if !floats.EqualApprox(got, want, 1e-13) {
			t.Errorf("sizes %v: got %v, want %v", size, got, want)
		}
	}
}

func TestWrongLengths(t *testing.T) {
	if _, err := InverseReal(t.Context(), noise(3), 8); err == nil {
		t.Error("3 coefficients gave 8 values")
	}
	if RealInPlace(t.Context(), make([]float64, 3)) == nil || InverseRealInPlace(t.Context(), nil) == nil {
		t.Error("an odd or empty series was transformed in place")
	}
}
