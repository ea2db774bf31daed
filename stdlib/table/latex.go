package table

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// WriteLaTeX writes a tabular environment that needs no package, with markup in text escaped.
// It is for readers, so a column that [Column.Round] has not rounded gets six significant
// digits, and an estimate stands in one cell with its interval.
func (t *Table) WriteLaTeX(ctx context.Context, w io.Writer) error {
	if len(t.columns) == 0 {
		return nil
	}
	fields := make([]string, len(t.columns))
	printers := make([]func(int) string, len(t.columns))
	alignment := ""
	for j, c := range t.columns {
		fields[j] = escapeLaTeX(c.name)
		printers[j] = c.latexPrinter()
		if c.Numeric() {
			alignment += "r"
		} else {
			alignment += "l"
		}
	}
	out := bufio.NewWriter(w) // it keeps its first error
	fmt.Fprintf(out, "\\begin{tabular}{%s}\n\\hline\n%s \\\\\n\\hline\n", alignment, strings.Join(fields, " & "))
	for i := range t.Len() {
		if err := t.pace(ctx, i); err != nil {
			return err
		}
		for j, show := range printers {
			fields[j] = show(i)
		}
		fmt.Fprintf(out, "%s \\\\\n", strings.Join(fields, " & "))
	}
	fmt.Fprint(out, "\\hline\n\\end{tabular}\n")
	return out.Flush()
}

func (c Column) latexPrinter() func(i int) string {
	plain := c.Printer()
	return func(i int) string {
		cell := c.At(i)
		e := cell.number
		switch {
		case cell.kind == KindMissing:
			return "--"
		case cell.kind == KindInteger:
			return "$" + cell.Text() + "$"
		case cell.kind == KindEstimate && e.HasInterval():
			return fmt.Sprintf(`$%s\;[%s, %s]$`, c.rounding.latex(e.Value), c.rounding.latex(e.Lo), c.rounding.latex(e.Hi))
		case cell.kind == KindEstimate || cell.kind == KindNumber:
			return "$" + c.rounding.latex(e.Value) + "$"
		}
		return escapeLaTeX(plain(i))
	}
}

// latex writes a number that has been rounded by r, for math mode.
func (r Rounding) latex(x float64) string {
	switch {
	case math.IsNaN(x):
		return `\mathrm{nan}`
	case math.IsInf(x, 1):
		return `\infty`
	case math.IsInf(x, -1):
		return `-\infty`
	case r.style == toDecimals && math.Abs(x) < 1e15:
		return withDecimals(x, r.count)
	case x == 0:
		return "0"
	case r.style == unrounded:
		x = Digits(6).apply(x)
	}
	digits, exponent := decimalForm(x)
	if r.style == toDigits {
		digits += strings.Repeat("0", max(0, r.count-len(digits)))
	}
	if exponent >= -4 && exponent < 9 {
		return withDecimals(x, len(digits)-1-exponent)
	}
	mantissa := strings.TrimSuffix(digits[:1]+"."+digits[1:], ".")
	if x < 0 {
		mantissa = "-" + mantissa
	}
	return fmt.Sprintf(`%s\times10^{%d}`, mantissa, exponent)
}

// withDecimals pads the shortest form of x with zeros. A fixed precision would show the float's binary noise.
func withDecimals(x float64, decimals int) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(x+0, 'f', -1, 64), ".")
	fraction += strings.Repeat("0", max(0, decimals-len(fraction)))
	return strings.TrimSuffix(whole+"."+fraction, ".")
}

// latexEscapes also guards [ and *, which the \\ of the row before would take for its own,
// and parts the pairs that would become ligatures.
var latexEscapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, `{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
	`^`, `\textasciicircum{}`, `~`, `\textasciitilde{}`, `<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
	"`", `\textasciigrave{}`, `[`, `{[}`, `*`, `{*}`, `--`, `-{}-{}`,
)

func escapeLaTeX(s string) string { return latexEscapes.Replace(display.Line(s)) }
