package dist

import (
	"context"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tscript/tscript/solvers/rng"
)

// BenchmarkFill reports the time per value, beside gonum's on the same stream.
func BenchmarkFill(b *testing.B) {
	r, block := rng.New(1), make([]float64, 1024)
	for _, c := range []struct {
		name string
		d    Dist
		peer distuv.Rander
	}{
		{"exponential", Exponential{2}, distuv.Exponential{Rate: 2, Src: r}},
		{"lomax", Lomax{1.5, 1}, nil},
		{"pareto", Pareto{1.5, 1}, distuv.Pareto{Xm: 1, Alpha: 1.5, Src: r}},
		{"lognormal", Lognormal{Normal{0, 1}}, distuv.LogNormal{Sigma: 1, Src: r}},
		{"weibull", Weibull{0.6, 1}, distuv.Weibull{K: 0.6, Lambda: 1, Src: r}},
		{"gamma", Gamma{2.5, 1}, distuv.Gamma{Alpha: 2.5, Beta: 1, Src: r}},
		{"poisson", must(NewPoisson(30)), distuv.Poisson{Lambda: 30, Src: r}},
		{"binomial", must(NewBinomial(100, 0.3)), distuv.Binomial{N: 100, P: 0.3, Src: r}},
		{"stable", stable(1.5, 0.5, 1, 0), distuv.AlphaStable{Alpha: 1.5, Beta: 0.5, C: 1, Src: r}},
		{"empirical", must(NewEmpirical(context.Background(), []float64{40, 576, 1500}, nil)), nil},
		{"lognormal residual", must(Residual(Lognormal{Normal{0, 2}})), nil},
	} {
		b.Run(c.name, func(b *testing.B) {
			for i := 0; i < b.N; i += len(block) {
				c.d.Fill(r, block)
			}
		})
		if c.peer != nil {
			b.Run(c.name+" gonum", func(b *testing.B) {
				for b.Loop() {
					c.peer.Rand()
				}
			})
		}
	}
}

func BenchmarkLaplace(b *testing.B) {
	for name, d := range map[string]Dist{"lomax": Lomax{1.5, 0.5}, "lognormal": Lognormal{Normal{0, 1}}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, _, err := Laplace(d, 0.3); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
