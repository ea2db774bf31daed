package traffic

// AsPointProcess returns s as a stream of arrivals, if it is one.
func AsPointProcess(s Source) (PointProcess, bool) {
	if v, ok := s.(interface{ asPointProcess() (PointProcess, bool) }); ok {
		return v.asPointProcess()
	}
	p, ok := s.(PointProcess)
	return p, ok
}

// AsFluid returns s as a piecewise constant rate, if it is one.
func AsFluid(s Source) (Fluid, bool) {
	if v, ok := s.(interface{ asFluid() (Fluid, bool) }); ok {
		return v.asFluid()
	}
	f, ok := s.(Fluid)
	return f, ok
}

// AsGaussian returns s as a Gaussian source, if it is one.
func AsGaussian(s Source) (Gaussian, bool) {
	if v, ok := s.(interface{ asGaussian() (Gaussian, bool) }); ok {
		return v.asGaussian()
	}
	g, ok := s.(Gaussian)
	return g, ok
}

// AsMAP returns s as a Markovian arrival process, if it is one of at most
// [MaxStates] states whose arrivals come singly and bring one unit of work.
func AsMAP(s Source) (MAP, bool) {
	if v, ok := s.(interface{ asMAP() (MAP, bool) }); ok {
		return v.asMAP()
	}
	return MAP{}, false
}

// AsMarkovFluid returns s as a Markov fluid, if it is one of at most
// [MaxStates] states.
func AsMarkovFluid(s Source) (MarkovFluid, bool) {
	if v, ok := s.(interface{ asMarkovFluid() (MarkovFluid, bool) }); ok {
		return v.asMarkovFluid()
	}
	return MarkovFluid{}, false
}

// The optional methods are found at run time, so a slip in one would go unseen.
var (
	_ = []interface {
		spectral
		bandwidther
	}{
		Poisson{}, PoissonProfile{}, Bernoulli{}, Renewal{}, MarkovRenewal{}, MAP{}, Modulated{}, Compound{},
		Constant{}, OnOff{}, MarkovFluid{}, RenewalReward{}, Bursts{}, TES{}, sum{},
	}
	_ = []interface {
		covariant
		slowVariance
	}{Renewal{}, MarkovRenewal{}, MAP{}, Modulated{}, Compound{}, OnOff{}, MarkovFluid{}, RenewalReward{}, Bursts{}, sum{}}
	_ = []floodingSource{OnOff{}, Bursts{}, RenewalReward{}}
)
