package link

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

func poisson(rate float64) traffic.Source { return must(traffic.NewPoisson(rate)) }

func packets(s traffic.Source, batch, size dist.Dist) traffic.Source {
	return must(traffic.NewCompound(s, batch, size))
}

// mmpp has two states, left at the rates a and b.
func mmpp(a, b, first, second float64) traffic.Source {
	return must(traffic.NewMAP([][]float64{{-a - first, a}, {b, -b - second}}, [][]float64{{first, 0}, {0, second}}))
}

func talker() traffic.Source { return mmpp(0.25, 0.125, 1, 0) }

// Erlang's alternating sum for M/D/1, in mpmath at 900 digits.
func TestWorkloadOfFixedPackets(t *testing.T) {
	for _, c := range [][3]float64{
		{0.5, 0, 0.5}, {0.5, 0.3, 0.41908287863585847}, {0.5, 1, 0.17563936464993593}, {0.9, 2, 0.616399533562831},
		{0.9, 7.5, 0.19737976529045534}, {0.01, 20, 1.0441861662380362e-57},
		{0.1, 150, 1.0654355401921504e-236}, {0.9999, 150, 0.9703798667345307},
	} {
		s := packets(poisson(1e6*c[0]), nil, must(dist.NewDeterministic(1500)))
		near(t, overflow(s, 1.5e9, 1500*c[1], ""), c[2], 1e-6, c)
	}
	near(t, overflow(packets(poisson(0.5), nil, must(dist.NewPoisson(1e9))), 1e9, 3e8, ""), 0.41908287863585847, 1e-6, "nearly fixed sizes")
}

// The values are from the eigenvectors of a fluid queue that spells out the
// phases of the sizes, in mpmath at 60 digits.
func TestWorkloadOfMarkovianPackets(t *testing.T) {
	twoStages, pair := must(dist.NewGamma(2, 0.5)), must(dist.NewDeterministic(2))
	stiff := [4]float64{0.4986761551686768, 0.004432817844617888, 937501.7132726196, 1.7028880686015953e+19}
	batches := packets(talker(), must(dist.NewGeometric(0.25, 1)), exponential(0.25))
	mix := must(traffic.Superpose(batches, packets(poisson(0.1), nil, exponential(4))))
	for _, c := range []struct {
		source        traffic.Source
		capacity, far float64
		want          [4]float64 // the tail at 1 and at far, the mean, the third central moment
	}{
		{packets(mmpp(1e-7, 3e-7, 0.3, 1.5), nil, twoStages), 1, 1e7, stiff},
		{packets(mmpp(1e-7, 3e-7, 0.3, 1.5), pair, exponential(0.5)), 1, 1e7, stiff},
		{packets(mmpp(1e-5, 1e-5, 0.1, 0.8), nil, exponential(1)), 1, 100,
			[4]float64{0.34780910509191465, 8.211783658505288e-10, 2.055169263531067, 193.57210210231491}},
		{packets(must(traffic.NewRenewal(must(dist.NewGamma(4, 0.5)))), nil, twoStages), 1, 100,
			[4]float64{0.18721509204511488, 1.4751811000922764e-54, 0.486879382427098, 1.1432013532090761}},
		{must(traffic.Superpose(mix, must(traffic.NewConstant(2)))), 3, 100,
			[4]float64{0.6677798449608806, 0.0002905553816277382, 9.025803750897275, 4098.078238912251}},
	} {
		b := must(Moments(t.Context(), c.source, Link{Capacity: c.capacity}, Options{}))
		first, far := overflow(c.source, c.capacity, 1, ""), overflow(c.source, c.capacity, c.far, "")
		for i, got := range []float64{first, far, b.Mean, b.ThirdCentral} {
			near(t, got, c.want[i], 1e-6, c.source, i)
		}
	}
}

func TestWorkloadWithHeavyTails(t *testing.T) {
	// Stehfest's inversion in mpmath. An MMPP of equal rates is Poisson.
	lomax := must(dist.NewLomax(1.5, 0.5))
	for _, arrivals := range []traffic.Source{poisson(0.6), mmpp(0.1, 0.3, 0.6, 0.6)} {
		near(t, overflow(packets(arrivals, nil, lomax), 1, 10, ""), 0.26896112837729336, 1e-7, arrivals)
		near(t, overflow(packets(arrivals, nil, lomax), 1, 1e6, ""), 0.0010606564413217611, 1e-7, arrivals)
	}
	b := must(Moments(t.Context(), packets(poisson(0.5), nil, pareto(2.5, 1)), Link{Capacity: 1}, Options{}))
	near(t, b.Mean, 0.9, 1e-12, "Pollaczek-Khinchine")
	near(t, b.Variance, math.Inf(1), 0, "variance")

	// The G/M/1 root, from a mean wait of 4.33977105375508.
	s := packets(must(traffic.NewRenewal(must(dist.NewLomax(1.5, 1)))), nil, exponential(1))
	near(t, overflow(s, 1, 5, ""), 0.5*math.Exp(-5/5.33977105375508), 1e-8, "G/M/1")
}

func TestWorkloadAgainstAPath(t *testing.T) {
	sizes := must(dist.NewEmpirical(t.Context(), []float64{0.064, 1.5}, []float64{0.4, 0.6}))
	for _, s := range []traffic.Source{
		packets(mmpp(0.1, 0.3, 0.1, 0.6), must(dist.NewPoisson(2)), sizes),
		packets(must(traffic.Copies(talker(), 3)), nil, must(dist.NewLognormal(-1.2, 0.8))),
	} {
		within(t, overflow(s, 1, 4, ""), overflow(replayOf(s, 1<<22, 0.1), 1, 4, ""), 1.1, s)
	}
}
