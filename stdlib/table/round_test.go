package table

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/series"
)

func TestRounding(t *testing.T) {
	for _, c := range []struct {
		r     Rounding
		x     float64
		want  float64
		latex string
	}{
		{Decimals(2), 2.675, 2.68, "2.68"},
		{Decimals(0), -2.5, -3, "-3"},
		{Decimals(2), 0.005, 0.01, "0.01"},
		{Decimals(2), -0.004, 0, "0.00"},
		{Decimals(2), 1e-9, 0, "0.00"},
		{Decimals(20), 0.1, 0.1, "0.10000000000000000000"},
		{Digits(3), 9.996, 10, "10.0"},
		{Digits(3), 12345, 12300, "12300"},
		{Digits(2), -1e-7, -1e-7, `-1.0\times10^{-7}`},
		{Digits(1), math.MaxFloat64, math.MaxFloat64, `1.7976931348623157\times10^{308}`},
		{Digits(2), math.Inf(-1), math.Inf(-1), `-\infty`},
		{Rounding{}, math.Pi, math.Pi, "3.14159"},
		{Rounding{}, 2e9, 2e9, `2\times10^{9}`},
	} {
		got := c.r.apply(c.x)
		if math.Float64bits(got) != math.Float64bits(c.want) || c.r.latex(got) != c.latex {
			t.Errorf("%+v of %v is %v, written %s; want %v, %s", c.r, c.x, got, c.r.latex(got), c.want, c.latex)
		}
	}
}

func TestLaTeX(t *testing.T) {
	e := Estimate(series.Estimate{Value: 0.5, Lo: 0.4444, Hi: 0.5555})
	got := must(New(
		Texts("a_b", []string{`[x] \input{f} 5% & $`, "*--"}),
		Cells("n", []Cell{Integer(-1234), {}}).Round(Digits(2)),
		Cells("p", []Cell{e, Number(1)}).Round(Digits(2)),
	))
	same(t, encoded(t, must(got.Sort(t.Context(), Order{Column: "n"})).WriteLaTeX), `\begin{tabular}{lrr}
\hline
a\_b & n & p \\
\hline
{[}x] \textbackslash{}input\{f\} 5\% \& \$ & $-1234$ & $0.50\;[0.44, 0.56]$ \\
{*}-{}-{} & -- & $1.0$ \\
\hline
\end{tabular}
`)
}
