package numeric

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"
)

func ExampleRoot() {
	x, err := Root(func(x float64) float64 { return x*x - 2 }, 0, 2)
	fmt.Printf("%.12f %v\n", x, err)
	// Output: 1.414213562373 <nil>
}

func TestRoot(t *testing.T) {
	calls := 0
	x, _ := Root(func(x float64) float64 { calls++; return math.Cos(x) - x }, 0, 1)
	near(t, "fixed point of cos", x, 0.7390851332151607, 1e-15)
	if calls > 10 {
		t.Errorf("took %d calls", calls)
	}
	x, _ = Root(math.Log, 0, 5)
	near(t, "infinite end", x, 1, 1e-15)
	x, _ = Root(func(x float64) float64 { return math.Copysign(1, x-0.3) }, 0, 1)
	near(t, "jump", x, 0.3, 1e-15)
	if _, err := Root(math.Exp, 0, 1); !errors.Is(err, ErrNoRoot) {
		t.Errorf("got %v", err)
	}
}

func TestRootPositive(t *testing.T) {
	for _, want := range []float64{1e-290, 0.3, 1, 7, 1e290} {
		x, _ := RootPositive(func(x float64) float64 { return math.Tanh(1 - x/want) }, 1)
		near(t, "root", x, want, 1e-15)
	}
	if _, err := RootPositive(math.Sqrt, 1); !errors.Is(err, ErrNoRoot) {
		t.Errorf("got %v", err)
	}
}

func TestMinimize(t *testing.T) {
	calls := 0
	x, fx, _ := Minimize(func(x float64) float64 { calls++; return x * math.Log(x) }, 0, 3)
	near(t, "x", x, 1/math.E, 1e-7)
	near(t, "f", fx, -1/math.E, 1e-14)
	if calls > 20 {
		t.Errorf("took %d calls", calls)
	}
	x, _, _ = Minimize(math.Exp, 1, 2)
	near(t, "at an end", x, 1, 1e-7)
}

func TestOptimize(t *testing.T) {
	valley := func(x []float64) float64 {
		across, along := x[1]-x[0]*x[0], 1-x[0]
		return 100*across*across + along*along
	}
	best, err := Optimize(t.Context(), valley, []float64{-1.2, 1}, Search{})
	if err != nil || !best.Converged {
		t.Fatal(best, err)
	}
	near(t, "x", best.X[0], 1, 1e-6)
	if _, err := Optimize(t.Context(), func(x []float64) float64 { return x[5] }, []float64{1}, Search{}); err == nil {
		t.Error("a panic went unreported")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Optimize(ctx, valley, []float64{0, 0}, Search{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
