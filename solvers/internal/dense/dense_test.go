package dense

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestProductInBands(t *testing.T) {
	a := mat.NewDense(310, 290, nil)
	a.Apply(func(i, j int, _ float64) float64 { return math.Sin(float64(i*i + j)) }, a)
	for _, pair := range [][2]mat.Matrix{{a, a.T()}, {a.T(), a}} {
		var want mat.Dense
		if want.Mul(pair[0], pair[1]); !mat.EqualApprox(Product(pair[0], pair[1]), &want, 1e-12) {
			t.Error("the product differs from gonum's")
		}
	}
}
