package traffic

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

// chain joins the Markov forms of all the parts.
func (s sum) chain(form func(Source) (markovPair, bool)) (markovPair, bool) {
	whole := markovPair{newMatrix(1), newMatrix(1)}
	for _, p := range s.parts {
		pair, ok := form(p.Source)
		if ok && p.Count > 1 {
			pair, ok = lump(p.Count, pair[0], pair[1])
		}
		if ok {
			whole, ok = beside(whole, pair)
		}
		if !ok {
			return whole, false
		}
	}
	return whole, true
}

func (s sum) asMAP() (MAP, bool) {
	pair, ok := s.chain(func(p Source) (markovPair, bool) {
		m, ok := AsMAP(p)
		return markovPair{m.d0, m.d1}, ok
	})
	if !ok {
		return MAP{}, false
	}
	m, err := buildMAP("the superposition", pair[0], pair[1])
	return m, err == nil
}

func (s sum) asMarkovFluid() (MarkovFluid, bool) {
	pair, ok := s.chain(func(p Source) (markovPair, bool) {
		f, ok := AsMarkovFluid(p)
		return markovPair{f.cov.q, diagonal(f.rates)}, ok
	})
	if !ok {
		return MarkovFluid{}, false
	}
	return fluidOf(pair)
}
