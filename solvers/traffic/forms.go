package traffic

// SplitConstant returns the rate of the constant flows in s, and the sum of its
// other parts, which is nil if there are none. A constant flow only takes its
// rate away from the capacity of a link.
func SplitConstant(s Source) (rate float64, rest Source) {
	parts := Parts(s)
	var varying sum
	for _, p := range parts {
		if isConstant(p.Source) {
			rate += float64(p.Count) * p.Source.Mean()
			continue
		}
		varying.parts = append(varying.parts, p)
		varying.slot = max(varying.slot, p.Source.Slot())
	}
	switch len(varying.parts) {
	case 0:
		return rate, nil
	case len(parts):
		return 0, s
	}
	return rate, varying.simplest()
}

// isConstant reports whether s always flows at its mean rate, in continuous time.
func isConstant(s Source) bool { return s.Slot() == 0 && PeakRate(s) == s.Mean() }

// AsOnOff returns s as a number of like on-off sources beside a constant flow,
// if it is that. Ask it of each of [Parts] for the classes of a mixed sum.
func AsOnOff(s Source) (sources OnOff, constant float64, ok bool) {
	constant, rest := SplitConstant(s)
	if v, ok := rest.(interface{ asOnOff() OnOff }); ok {
		return v.asOnOff(), constant, true
	}
	return OnOff{}, 0, false
}

// AsBursts returns s as Poisson bursts of one rate beside a constant flow, if it is that.
func AsBursts(s Source) (bursts Bursts, constant float64, ok bool) {
	constant, rest := SplitConstant(s)
	if v, ok := rest.(interface{ asBursts() Bursts }); ok {
		return v.asBursts(), constant, true
	}
	return Bursts{}, 0, false
}

// AsProfile returns s as Poisson arrivals of a varying rate, with their batches
// and sizes, beside a constant flow, if it is that.
func AsProfile(s Source) (arrivals PoissonProfile, marks Marks, constant float64, ok bool) {
	constant, rest := SplitConstant(s)
	base, marks := Unmarked(rest)
	if v, ok := base.(interface{ asProfile() PoissonProfile }); ok {
		return v.asProfile(), marks, constant, true
	}
	return PoissonProfile{}, Marks{}, 0, false
}

// AsMultiscale returns s as one multiscale source beside a constant flow, if it is that.
func AsMultiscale(s Source) (source *Multiscale, constant float64, ok bool) {
	constant, rest := SplitConstant(s)
	if v, ok := rest.(interface{ asMultiscale() *Multiscale }); ok {
		return v.asMultiscale(), constant, true
	}
	return nil, 0, false
}

// AsFBM returns s as fractional Brownian traffic, if it is that. A constant flow
// beside it is added to its mean.
func AsFBM(s Source) (FBM, bool) {
	constant, rest := SplitConstant(s)
	v, ok := rest.(interface{ asFBM() FBM })
	if !ok {
		return FBM{}, false
	}
	f := v.asFBM()
	f, err := NewFBM(f.mean+constant, f.variance, f.hurst)
	return f, err == nil
}
