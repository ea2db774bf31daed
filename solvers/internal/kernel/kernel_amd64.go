//go:build !purego

package kernel

import (
	"math"

	"golang.org/x/sys/cpu"
)

// AVX2 reports whether the processor runs this project's assembly.
func AVX2() bool { return cpu.X86.HasAVX2 && cpu.X86.HasFMA }

// ln2Hi has few enough bits that its product with any exponent is exact.
const (
	ln2Hi = 0x1.62e42fep-1
	ln2Lo = math.Ln2 - ln2Hi
)

// The assembly reads these tables by position.
var (
	expTable = [...]float64{
		-746, 710, math.Log2E, ln2Hi, ln2Lo, 0.5, 1<<52 + 1023,
		// The Taylor series, from degree 13 down.
		1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880,
		1.0 / 40320, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 0.5, 1,
	}
	logTable = [...]float64{
		0x1p-1022, math.MaxFloat64, math.Sqrt2 / 2, 1, 1 << 52, 1<<52 + 1023, ln2Hi, ln2Lo,
		// The series of 2 atanh(s)/s - 2 in s², from degree 10 down.
		2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3,
	}
)

// expAVX2 handles n values, a positive multiple of 4.
//
//go:noescape
func expAVX2(table, dst, x *float64, n int)

// logAVX2 handles up to n values, a positive multiple of 4, and returns how
// many. It stops before a group of four that holds anything but positive normal
// numbers.
//
//go:noescape
func logAVX2(table, dst, x *float64, n int) int

// maxRun bounds one call, since the scheduler cannot interrupt assembly.
const maxRun = 1 << 14

func exp(dst, x []float64) {
	if !AVX2() {
		expGo(dst, x)
		return
	}
	for len(x) >= 4 {
		n := min(len(x)&^3, maxRun)
		expAVX2(&expTable[0], &dst[0], &x[0], n)
		dst, x = dst[n:], x[n:]
	}
	if len(x) > 0 {
		var group [4]float64
		copy(group[:], x)
		expAVX2(&expTable[0], &group[0], &group[0], 4)
		copy(dst, group[:])
	}
}

func log(dst, x []float64) {
	if !AVX2() {
		logGo(dst, x)
		return
	}
	for len(x) > 0 {
		n := 0
		if len(x) >= 4 {
			n = logAVX2(&logTable[0], &dst[0], &x[0], min(len(x)&^3, maxRun))
		}
		if n == 0 {
			n = min(len(x), 4)
			logGroup(dst[:n], x[:n])
		}
		dst, x = dst[n:], x[n:]
	}
}

// logGroup handles up to four values of any kind. The ordinary ones still go
// through the assembly, so that their neighbours do not change their rounding.
func logGroup(dst, x []float64) {
	ordinary := func(v float64) bool { return v >= 0x1p-1022 && v <= math.MaxFloat64 }
	group := [4]float64{1, 1, 1, 1}
	for i, v := range x {
		if ordinary(v) {
			group[i] = v
		}
	}
	logAVX2(&logTable[0], &group[0], &group[0], 4)
	for i, v := range x {
		if ordinary(v) {
			dst[i] = group[i]
		} else {
			dst[i] = scalarLog(v)
		}
	}
}
