package fft

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

func noise(n int) []complex128 {
	z := make([]complex128, n)
	rng.New(uint64(n)).FillNormal(parts(z))
	return z
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// coefficient is the definition of the transform.
func coefficient(x []complex128, k int) (sum complex128) {
	for j, v := range x {
		sum += v * cmplx.Rect(1, -2*math.Pi*float64(j*k%len(x))/float64(len(x)))
	}
	return sum
}

// lengths has every small length, then each kind of long one: powers of each
// radix, no square factor, a prime, twice a prime.
func lengths() []int {
	list := []int{1024, 2187, 3125, 2401, 1331, 2197, 30030, 10007, 20014, 14400, 100000, 1 << 17, 3 << 15}
	for n := 1; n <= 200; n++ {
		list = append(list, n)
	}
	return list
}

func TestComplexAgainstDefinition(t *testing.T) {
	for _, n := range lengths() {
		x, got := noise(n), noise(n)
		must(t, Forward(t.Context(), got))
		for k := n - 1; k >= 0; k -= 1 + n/200*29 {
			if miss := cmplx.Abs(got[k] - coefficient(x, k)); !(miss < 1e-13*math.Sqrt(float64(n))) {
				t.Fatalf("n %d: coefficient %d is off by %g", n, k, miss)
			}
		}
		must(t, Inverse(t.Context(), got))
		for j := range x {
			if miss := cmplx.Abs(got[j] - x[j]); !(miss < 1e-14) {
				t.Fatalf("n %d: value %d came back off by %g", n, j, miss)
			}
		}
	}
}

func TestSameForAnyWorkers(t *testing.T) {
	for _, n := range []int{1 << 16, 40009} {
		one, many := noise(n), noise(n)
		must(t, Forward(job.With(t.Context(), job.Hooks{Workers: 1}), one))
		must(t, Forward(job.With(t.Context(), job.Hooks{Workers: 5}), many))
		if !slices.Equal(one, many) {
			t.Errorf("n %d: the results differ", n)
		}
	}
}

func TestSharedPlans(t *testing.T) {
	ctx := job.With(t.Context(), job.Hooks{Workers: 8})
	must(t, job.Each(ctx, 400, func(_, i int) error {
		n := 1000 + i/8
		x := noise(n)
		if err := Forward(ctx, x); err != nil {
			return err
		}
		if miss := cmplx.Abs(x[7] - coefficient(noise(n), 7)); !(miss < 1e-11) {
			return fmt.Errorf("n %d: off by %g", n, miss)
		}
		return nil
	}))
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, n := range []int{1, 64, 101} {
		if err := Forward(ctx, noise(n)); !errors.Is(err, context.Canceled) {
			t.Errorf("n %d: got %v", n, err)
		}
	}
}

func TestFastLen(t *testing.T) {
	for n := 0; n < 1e9; n += 1 + n/300 {
		m := FastLen(n)
		if _, rest := radices(m); m < n || m%2 != 0 || rest != 1 || n > 10000 && float64(m) > 1.12*float64(n) {
			t.Fatalf("FastLen(%d) is %d", n, m)
		}
	}
}

func BenchmarkForward(b *testing.B) {
	ctx := job.Serial(b.Context())
	for _, n := range []int{64, 1 << 10, 1 << 16, 1 << 20, 1 << 23, 1000000, 1000003} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			x := make([]complex128, n)
			for b.Loop() {
				must(b, Forward(ctx, x))
			}
		})
	}
	b.Run("gonum 1048576", func(b *testing.B) {
		x, plan := make([]complex128, 1<<20), fourier.NewCmplxFFT(1<<20)
		for b.Loop() {
			plan.Coefficients(x, x)
		}
	})
}
