package traffic

import (
	"math"
	"strings"
	"testing"
)

// gaussianScales describes fractional Gaussian noise of mean 10 and variance 1.
func gaussianScales(hurst float64, count int) []Scale {
	scales := make([]Scale, count)
	for j := range scales {
		sd := math.Exp2(float64(j) * (hurst - 1))
		scales[j] = Scale{Scores: []float64{-6, 6}, Quantiles: []float64{10 - 6*sd, 10 + 6*sd}, Tail: sd / 6, Variance: sd * sd}
	}
	return scales
}

func init() {
	conformers = append(conformers, conformer{name: "multiscale", build: func() Source {
		return must(NewMultiscale(10, 0.8, gaussianScales(0.8, 7), 1))
	}})
}

func TestMultiscaleFollowsItsVariances(t *testing.T) {
	for _, h := range []float64{0.5, 0.8} {
		s := must(NewMultiscale(20, h, gaussianScales(h, 8), 0.5))
		for _, slots := range []float64{1, 2, 5, 64, 1e5} {
			agree(t, "the variance", must(s.Variance(slots/2)), math.Pow(slots, 2*h), 0.05)
			agree(t, "the rate at three deviations", s.Window(slots/2).At(3), 6*math.Pow(slots, h-1), 0.02)
		}
	}
}

func TestMultiscaleRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Scale){
		"scores[1] is [6, -6]; it must rise": func(s *Scale) { s.Scores = []float64{6, -6} },
		"it must never fall":                 func(s *Scale) { s.Quantiles = []float64{12, 8} },
		"quantiles[1] has 1 values":          func(s *Scale) { s.Quantiles = []float64{1} },
		"too far from mean * dt":             func(s *Scale) { s.Quantiles = []float64{100, 101} },
		"tails[1] is -1":                     func(s *Scale) { s.Tail = -1 },
	} {
		scales := gaussianScales(0.7, 3)
		spoil(&scales[1])
		if _, err := NewMultiscale(10, 0.7, scales, 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMultiscaleRefusesImpossibleNeeds(t *testing.T) {
	s := must(NewMultiscale(10, 0.7, gaussianScales(0.7, 3), 1))
	for want, spoil := range map[string]func(*Needs){
		"the length of buffers is 0":        func(n *Needs) { *n = Needs{} },
		"it must rise from 0":               func(n *Needs) { n.Buffers[0] = 1 },
		"it must fall":                      func(n *Needs) { n.Overflows[1] = 0.01 },
		"overflows[0] is 0.5":               func(n *Needs) { n.Overflows[0] = 0.5 },
		"capacities has 1 rows":             func(n *Needs) { n.Capacities = n.Capacities[:1] },
		"capacities[1] has 1 values":        func(n *Needs) { n.Capacities[1] = []float64{11} },
		"capacities[1][0] is 10":            func(n *Needs) { n.Capacities[1][0] = 10 },
		"a rarer overflow cannot need less": func(n *Needs) { n.Capacities[1][1] = 10.5 },
		"a larger buffer cannot need more":  func(n *Needs) { n.Capacities[1][1] = 14 },
	} {
		needs := Needs{Buffers: []float64{0, 5}, Overflows: []float64{0.01, 0.001}, Capacities: [][]float64{{12, 13}, {11, 12}}}
		must(s.WithNeeds(needs))
		spoil(&needs)
		if _, err := s.WithNeeds(needs); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
