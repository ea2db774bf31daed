package traffic

import "github.com/tscript/tscript/solvers/traffic/internal/chain"

// all reports whether every part passes the test.
func (s sum) all(test func(Source) bool) bool {
	for _, p := range s.parts {
		if !test(p.Source) {
			return false
		}
	}
	return true
}

type (
	pointSum  struct{ sum }
	fluidSum  struct{ sum }
	normalSum struct{ sum }
)

func (normalSum) gaussian() {}

func (s sum) asPointProcess() (PointProcess, bool) {
	return pointSum{s}, s.all(func(p Source) bool { _, ok := AsPointProcess(p); return ok })
}

func (s sum) asFluid() (Fluid, bool) {
	return fluidSum{s}, s.all(func(p Source) bool { _, ok := AsFluid(p); return ok })
}

// asGaussian admits a constant among the parts, since it only shifts the mean.
func (s sum) asGaussian() (Gaussian, bool) {
	return normalSum{s}, s.all(func(p Source) bool {
		_, constant := p.(Constant)
		_, ok := AsGaussian(p)
		return ok || constant
	})
}

// joined joins the Markov forms of all the parts.
func (s sum) joined(form func(Source) (chain.Pair, bool)) (chain.Pair, bool) {
	whole := chain.Pair{chain.NewMatrix(1), chain.NewMatrix(1)}
	for _, p := range s.parts {
		pair, ok := form(p.Source)
		if ok && p.Count > 1 {
			pair, ok = chain.Lump(p.Count, pair[0], pair[1])
		}
		if ok {
			whole, ok = chain.Beside(whole, pair)
		}
		if !ok {
			return whole, false
		}
	}
	return whole, true
}

func (s sum) asMAP() (MAP, bool) {
	pair, ok := s.joined(func(p Source) (chain.Pair, bool) {
		m, ok := AsMAP(p)
		return chain.Pair{m.d0, m.d1}, ok
	})
	if !ok {
		return MAP{}, false
	}
	m, err := buildMAP("the superposition", pair[0], pair[1])
	return m, err == nil
}

func (s sum) asMarkovFluid() (MarkovFluid, bool) {
	pair, ok := s.joined(func(p Source) (chain.Pair, bool) {
		f, ok := AsMarkovFluid(p)
		return chain.Pair{f.generator, chain.Diagonal(f.rates)}, ok
	})
	if !ok {
		return MarkovFluid{}, false
	}
	return fluidOf(pair)
}
