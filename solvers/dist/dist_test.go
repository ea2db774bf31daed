package dist

import (
	"math"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol*math.Abs(want) && math.Abs(want) < inf) {
		t.Errorf("%s = %.17g, want %.17g", what, got, want)
	}
}

func stable(alpha, beta, scale, location float64) Stable {
	return Stable{alpha: alpha, beta: beta, scale: scale, location: location}
}
