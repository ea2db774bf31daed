package sequence

import (
	"math"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// impliedCorrelation is the covariance at a lag that the amplitudes produce.
func (e *Embedding) impliedCorrelation(lag int) float64 {
	m, sum := len(e.amplitude)-1, 0.0
	for k, a := range e.amplitude {
		weight := 4.0
		if k == 0 || k == m {
			weight = 1
		}
		sum += weight * a * a * math.Cos(math.Pi*float64(k*lag%(2*m))/float64(m))
	}
	return sum / float64(4*m*m)
}

func TestEmbeddingIsExact(t *testing.T) {
	// A slow wave has negative eigenvalues until the embedding outlasts it.
	acfs := []LagFunc{func(dst []float64, first float64) {
		for i := range dst {
			k := first + float64(i)
			dst[i] = math.Pow(0.98, k) * math.Cos(0.3*k)
		}
	}}
	for _, h := range []float64{1e-6, 0.2, 0.5, 0.8, 1 - 1e-9} {
		acfs = append(acfs, FGN{h}.Correlations)
	}
	for i, acf := range acfs {
		for _, n := range []int{1, 2, 3, 4, 17, 97, 700} {
			e := must(NewEmbedding(t.Context(), n, 0, 1, acf))
			want := make([]float64, n)
			acf(want, 0)
			for lag := range want {
				if got := e.impliedCorrelation(lag); !(math.Abs(got-want[lag]) < 1e-12) {
					t.Fatalf("case %d, n %d: correlation at lag %d is %g, want %g", i, n, lag, got, want[lag])
				}
			}
		}
	}
}
