package cycle

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// integrate returns ∫ weight(x - origin) P(X > x) dx for x - origin from lo to
// hi, where weight is a polynomial.
func (t tailTable) integrate(origin, lo, hi float64, weight func(float64) float64) float64 {
	g, sum := gauss(), 0.0
	for i := t.find(origin + lo); i < len(t) && t[i].a-origin < hi; i++ {
		p := &t[i]
		a, b := max(lo, p.a-origin), min(hi, p.b-origin)
		for j, node := range g.x {
			u := a + (b-a)*(1+node)/2
			poly := legendre(2*(origin+u-p.a)/(p.b-p.a) - 1)
			sum += g.w[j] * (b - a) / 2 * weight(u) * floats.Dot(poly[:], p.coef[:])
		}
	}
	return sum
}

// excess returns E[(X-x)+] for x inside the table, or beyond a tail that has ended.
func (t tailTable) excess(x float64) float64 {
	i := t.find(x)
	if i == len(t) {
		return t[i-1].beyond
	}
	return t[i].beyond + t.integrate(x, 0, t[i].b-x, func(float64) float64 { return 1 })
}

// overlapVariance returns the variance of the work in time span when the rate
// has covariance E[(X-u)+] at lag u:
//
//	span² E[(X-span)+] + ∫ x (2 span - x) P(X > x) dx over [0, span].
//
// No term cancels, and no shape of the law needs a case of its own.
func (t tailTable) overlapVariance(span float64) float64 {
	sum, from := span*(span*t.excess(span)), 0.0
	whole := t.find(span) // the panels that lie within span
	if whole > 0 {
		p := &t[whole-1]
		sum += p.b * (2*span*p.moments[1] - p.b*p.moments[2])
		from = p.b
	}
	return sum + t.integrate(0, from, span, func(x float64) float64 { return x * (2*span - x) })
}

// overlapCovariance is the matching covariance of two slots, lag ≥ 1 apart.
func (t tailTable) overlapCovariance(lag int, dt float64) float64 {
	mid := float64(lag) * dt
	near := t.integrate(mid, -dt, 0, func(u float64) float64 { return (dt + u) * (dt + u) / 2 })
	far := t.integrate(mid, 0, dt, func(u float64) float64 { return dt*dt - (dt-u)*(dt-u)/2 })
	return max(0, near+far+dt*dt*t.excess(mid+dt))
}

// transform returns g = ∫ exp(-sx) P(X > x) dx and k = (E[X] - g)/s, for s ≠ 0
// with Re s ≥ 0. Each is summed on its own, since either cancels when taken
// from the other.
func (t tailTable) transform(s complex128) (g, k complex128) {
	size := cmplx.Abs(s)
	first := t.find(1 / size)
	var h complex128
	if first > 0 {
		// One Taylor series covers all the panels where |sx| ≤ 1.
		p := &t[first-1]
		z := -s * complex(p.b, 0)
		for n := order - 1; n > 0; n-- {
			h = scaled(1/float64(n), z*(h-complex(p.moments[n], 0)))
		}
		g = complex(p.moments[0], 0) - h
	}
	rest := t[len(t)-1].beyond
	for i := first; i < len(t); i++ {
		p := &t[i]
		if real(s)*p.a > 45 {
			rest = p.beyond + p.total()
			break
		}
		part := p.transform(s, size)
		g += part
		h += complex(p.total(), 0) - part
	}
	return g, (h + complex(rest, 0)) / s
}

// effort counts the exponentials that a transform takes on the time scale span.
func (t tailTable) effort(span float64) int {
	n := 0
	for i := t.find(span / 1000); i < len(t) && t[i].a < 4*span; i++ {
		n += 2
		if !t[i].flat() {
			n += order / 2
		}
	}
	return n
}

// flat reports a step: a tail never rises, so one without a slope is constant.
func (p *panel) flat() bool { return math.Abs(p.coef[1]) <= 1e-14*p.coef[0] }

// transform integrates exp(-sx) against the panel's polynomial: by Gauss's rule
// while it turns slowly, and otherwise exactly, as in Filon's method (1928).
func (p *panel) transform(s complex128, size float64) (sum complex128) {
	half := (p.b - p.a) / 2
	flat := p.flat()
	if flat && size*half <= 0.25 {
		z2, sinhc := scaled(half*half, s*s), complex128(1)
		for n := 12.0; n > 0; n -= 2 {
			sinhc = 1 + scaled(1/(n*(n+1)), z2*sinhc)
		}
		return scaled(p.total(), sinhc*cmplx.Exp(scaled(-(p.a+half), s)))
	}
	if size*half <= 8 && !flat {
		for i, x := range gauss().x {
			sum += scaled(p.mass[i], cmplx.Exp(scaled(-(p.a+half*(1+x)), s)))
		}
		return sum
	}
	// The integrals against the Legendre polynomials follow a recurrence of three terms.
	ea, eb := cmplx.Exp(scaled(-p.a, s)), cmplx.Exp(scaled(-p.b, s))
	inverse := 1 / scaled(half, s)
	before := (ea - eb) * inverse
	now := (before - ea - eb) * inverse
	sum = scaled(p.coef[0], before)
	for n := 1; n < order && !flat; n++ {
		sum += scaled(p.coef[n], now)
		before, now = now, before+scaled(float64(2*n+1), now*inverse)
	}
	return scaled(half, sum)
}

// scaled is a·z, in two multiplications and without a NaN from 0·Inf.
func scaled(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }
