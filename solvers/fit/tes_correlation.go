package fit

import (
	"math"
	"math/cmplx"
)

// The search needs the autocorrelation of thousands of candidates, and
// traffic.NewTES takes tens of milliseconds for one. This is its Fourier series,
// cut short and for step functions alone.

// distortion returns the Fourier coefficients D(1), D(2), ... of the map from the
// circle to the work, scaled so that 2 Σ |D|² tends to 1. A jump of the marginal's
// quantile at p is a step up at ξp and a step down at 1 - (1-ξ)p.
func (t tesSearch) distortion(stitching float64, harmonics int) []complex128 {
	d, below := make([]complex128, harmonics), 0.0
	for i, v := range t.marginal.values[1:] {
		below += t.marginal.counts[i] / t.marginal.n
		turnUp := cmplx.Rect(1, -2*math.Pi*stitching*below)
		turnDown := cmplx.Rect(1, 2*math.Pi*(1-stitching)*below)
		up := complex((v-t.marginal.values[i])/math.Sqrt(t.variance), 0)
		down := up
		for k := range d {
			up, down = up*turnUp, down*turnDown
			d[k] += up - down
		}
	}
	for k := range d {
		d[k] *= complex(0, -1/(2*math.Pi*float64(k+1)))
	}
	return d
}

// misfit is the mean square distance from the target to the autocorrelation
// 2 Σ |D(ν)|² Re φ(ν)^lag, where φ is the innovation's characteristic function. With
// sign -1, Re D(ν)² takes the place of |D(ν)|² at odd lags.
func (t tesSearch) misfit(distortion []complex128, sign int, steps []tesStep) float64 {
	phi := make([]complex128, len(distortion))
	for _, s := range steps {
		turn, spread := cmplx.Rect(1, 2*math.Pi*s.middle), cmplx.Rect(1, math.Pi*s.width)
		phase, sine := complex(s.weight/(math.Pi*s.width), 0), complex(1, 0)
		for k := range phi {
			phase, sine = phase*turn, sine*spread
			phi[k] += phase * complex(imag(sine)/float64(k+1), 0)
		}
	}
	acf := make([]float64, len(t.target))
	for k, d := range distortion {
		even := 2 * (real(d)*real(d) + imag(d)*imag(d))
		weights := [2]float64{even, even} // for acf[0], which is lag 1, and acf[1]
		if sign < 0 {
			weights[0] = 2 * real(d*d)
		}
		power := phi[k]
		for i := range acf {
			if even*(math.Abs(real(power))+math.Abs(imag(power))) <= 1e-7 {
				break // this harmonic has faded
			}
			acf[i] += weights[i&1] * real(power)
			power *= phi[k]
		}
	}
	sum := 0.0
	for i, r := range acf {
		sum += (r - t.target[i]) * (r - t.target[i])
	}
	return sum / float64(len(acf))
}
