package fit

import (
	"math"
	"testing"
)

func TestSymmetricStitchingHasThePlainSign(t *testing.T) {
	// A uniform marginal stitched at 1/2 is a triangle wave, whose odd harmonics ν hold 96/(πν)⁴ of the variance.
	const cells, width = 200, 0.2
	search := tesSearch{marginal: tally{n: cells}, variance: 1.0 / 12, target: make([]float64, 10)}
	for i := range cells {
		search.marginal.values = append(search.marginal.values, (float64(i)+0.5)/cells)
		search.marginal.counts = append(search.marginal.counts, 1)
	}
	for i := range search.target {
		for harmonic := 1.0; harmonic < 100; harmonic += 2 {
			angle := math.Pi * harmonic * width
			search.target[i] += 96 / math.Pow(math.Pi*harmonic, 4) * math.Pow(math.Sin(angle)/angle, float64(i+1))
		}
	}
	start := tesCandidate{stitching: 0.5, sign: -1, steps: []tesStep{{width: width, weight: 1}}}
	got, err := search.refine(t.Context(), start)
	if err != nil || got.stitching != 0.5 || got.sign != 1 || got.misfit > 1e-7 {
		t.Errorf("got %+v, %v; want a stitching of 0.5, a sign of 1 and no misfit", got, err)
	}
}
