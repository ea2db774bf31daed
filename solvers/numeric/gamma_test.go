package numeric

import (
	"fmt"
	"math"
	"testing"
)

func near(t *testing.T, what string, got, want, tol float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tol*math.Abs(want)) {
		t.Errorf("%s = %.17g, want %.17g", what, got, want)
	}
}

// The tables come from mpmath at 60 digits.
var gammaCases = []struct{ a, x, logP, logQ float64 }{
	{1e-10, 1e-200, -4.5993980293398987e-8, -16.894755335204619},
	{1e-10, 0.5, -5.5977359482116614e-11, -23.606073801932834},
	{1e-10, 3, -1.3048381096680125e-12, -27.364942136744108},
	{0.01, 1e-100, -2.2968947850479761, -0.10599477548033368},
	{0.01, 0.9, -0.0026297981419669457, -5.9421627987529525},
	{0.01, 600, -4.7282189646629923e-266, -610.93408614506177},
	{0.5, 1e-08, -9.0895581376742708, -0.00011284428301004562},
	{0.5, 0.7, -0.27013502056785319, -1.4408621872008949},
	{0.5, 1, -0.17114331524104096, -1.8496055099332482},
	{3, 0.01, -15.614768151150607, -1.654216664896508e-7},
	{3, 3, -0.55024249677722107, -0.85993383650372923},
	{3, 700, -2.4225323864783195e-299, -687.58812937149494},
	{150, 20, -175.51833498371564, -5.9341106995488684e-77},
	{150, 149, -0.73766295298297086, -0.65052889404241953},
	{150, 151, -0.6101492804913427, -0.78366235437816292},
	{150, 900, -6.5280919022324705e-212, -486.27192501901436},
	{2000, 1601, -49.154775748026566, -4.4910938796633534e-22},
	{2000, 1999, -0.70511488367980543, -0.6813210111933947},
	{2000, 2399, -2.2967380769473443e-17, -38.312456692014242},
	{2000, 2500, -1.6633156038804352e-25, -57.05581436280235},
	{1000000.0, 995000, -15.106647347552955, -2.7495807372797476e-7},
	{1000000.0, 1000300, -0.48122296587121957, -0.96240562417023109},
	{1000000.0, 1030000, -3.262430144876734e-194, -445.51903567995732},
	{1000000000.0, 999841886, -15.066329834471073, -2.862702073131107e-7},
	{1000000000.0, 1000100000, -0.00078326283221746234, -7.1524338508226477},
}

var expIntCases = []struct{ p, x, want float64 }{
	{0.01, 1e-09, 817603440.21662684},
	{0.5, 0.3, 1.9157971468645816},
	{1, 1e-300, 690.19831223331217},
	{1.0000001, 0.01, 4.0785105420182713},
	{1.49, 0.999, 0.48641966944226184},
	{2, 0.001, 0.99366212592967451},
	{2.2, 1, 0.37766891887802655},
	{2.9999999999, 0.5, 0.36536382907265458},
	{29.5, 0.9, 0.033977065909271895},
	{31, 1e-12, 0.033333333333332184},
	{1000000.0, 3, 9.9999800000100001e-7},
	{1.2, 2000, 0.00049970032947310593},
}

func TestIncompleteGamma(t *testing.T) {
	for _, c := range gammaCases {
		at := fmt.Sprintf("(%g, %g)", c.a, c.x)
		near(t, "log P"+at, LogGammaP(c.a, c.x), c.logP, 1e-12)
		near(t, "log Q"+at, LogGammaQ(c.a, c.x), c.logQ, 1e-12)
		if c.logP < c.logQ {
			near(t, "inverse P"+at, GammaPInverse(c.a, math.Exp(c.logP)), c.x, 1e-11)
		} else {
			near(t, "inverse Q"+at, GammaQInverse(c.a, math.Exp(c.logQ)), c.x, 1e-11)
		}
	}
}

func TestGammaInversesRoundTrip(t *testing.T) {
	for a := 1e-6; a < 1e10; a *= 3.7 {
		for _, p := range []float64{1e-300, 1e-30, 1e-5, 0.1, 0.5, 0.9} {
			if x := GammaQInverse(a, p); x > 1e-300 {
				near(t, fmt.Sprint("Q at shape ", a), GammaQ(a, x), p, 1e-9)
			}
			if x := GammaPInverse(a, p); x > 1e-300 {
				near(t, fmt.Sprint("P at shape ", a), GammaP(a, x), p, 1e-9)
			}
		}
	}
}

func TestScaledExpInt(t *testing.T) {
	for _, c := range expIntCases {
		near(t, fmt.Sprintf("E(%g, %g)", c.p, c.x), ScaledExpInt(c.p, c.x), c.want, 1e-13)
	}
}

func TestNormalAndStudent(t *testing.T) {
	near(t, "tail", NormalTail(10), 7.619853024160526e-24, 1e-13)
	near(t, "log tail", NormalLogTail(40), -804.6084420137538, 1e-14)
	near(t, "inverse", NormalTail(NormalTailInverse(1e-300)), 1e-300, 1e-11)
	near(t, "Mills at the switch", MillsRatio(6), NormalTail(6)/NormalPDF(6), 2e-14)
	near(t, "excess", NormalExcess(7), NormalPDF(7)-7*NormalTail(7), 1e-11)
	near(t, "Cauchy", StudentQuantile(0.975, 1), math.Tan(0.475*math.Pi), 1e-10)
	near(t, "t(10)", StudentQuantile(0.975, 10), 2.228138851986274, 1e-10)
	near(t, "t(inf)", StudentQuantile(0.975, math.Inf(1)), 1.959963984540054, 1e-14)
}

func TestLogs(t *testing.T) {
	near(t, "LogSumExp", LogSumExp(1000, 1000, math.Inf(-1)), 1000+math.Ln2, 1e-15)
	near(t, "Log1pmx", Log1pmx(1e-8), -0.5e-16+1e-24/3, 1e-15)
	near(t, "LogGammaRatio", LogGammaRatio(1e12, 2), math.Log(1e12*(1e12+1)), 1e-15)
	near(t, "LogBinomial", LogBinomial(2, 5, 0.25), math.Log(10*27.0/1024), 1e-14)
}
