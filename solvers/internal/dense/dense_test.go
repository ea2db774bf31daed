package dense

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestTimes(t *testing.T) {
	for _, rows := range []int{3, 310} { // by rows, and in bands
		a := mat.NewDense(rows, rows-1, nil)
		a.Apply(func(i, j int, _ float64) float64 { return math.Sin(float64(i*i + j)) }, a)
		var want mat.Dense
		want.Mul(a, a.T())
		if !mat.EqualApprox(Times(t.Context(), a, mat.DenseCopyOf(a.T())), &want, 1e-12) {
			t.Errorf("the product of %d rows differs from gonum's", rows)
		}
	}
}

func TestTimesStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if mat.Sum(Times(ctx, Identity(100), Identity(100))) != 0 {
		t.Error("the product went on")
	}
}
