package chart

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/tscript/tscript/stdlib/internal/display"
)

func laidOut(t *testing.T, f *Figure) *layout {
	t.Helper()
	s, err := f.scene(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return layOut(s, f.options, f.options.Width*72/25.4, f.options.Height*72/25.4)
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		log    bool
		lo, hi float64
		want   string
	}{
		{false, 0, 1, "0.0 0.2 0.4 0.6 0.8 1.0"},
		{false, -0.25, 0.25, "-0.2 -0.1 0.0 0.1 0.2"},
		{false, 0, 2.2e7, "0 5e6 1e7 1.5e7 2e7"},
		{false, 1000.001, 1000.003, "1000.0010 1000.0015 1000.0020 1000.0025 1000.0030"},
		{true, 1, 1000, "1 10 100 1000"},
		{true, 1e-12, 1, "1e-12 1e-10 1e-8 1e-6 1e-4 1e-2 1e0"},
		{true, 1.5, 60, "2 5 10 20 50"},
		{true, 300, 700, "300 400 500 600 700"},
		{true, 1e-300, 1, "1e-300 1e-250 1e-200 1e-150 1e-100 1e-50 1e0"},
	} {
		var labels []string
		for _, tick := range fit(Axis{Log: c.log, Min: &c.lo, Max: &c.hi}, emptySpan(), false).ticks(5) {
			if !tick.minor {
				labels = append(labels, tick.plain())
			}
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%g to %g: got %s, want %s", c.lo, c.hi, got, c.want)
		}
	}
}

func TestLowFigureHasAReadableScale(t *testing.T) {
	l := laidOut(t, figure(t, Options{Height: 50, Y: Axis{Min: new(0.0), Max: new(85.0)}}))
	if len(l.yTicks) != 5 {
		t.Errorf("the ticks are %v; want one for every 20", l.yTicks)
	}
}

func TestConstantIsCentred(t *testing.T) {
	for _, log := range []bool{false, true} {
		l := laidOut(t, figure(t, Options{Y: Axis{Log: log}}, Layer{X: ramp(2), Y: []float64{0.5, 0.5}}))
		if y := float64(l.layers[0].lines[0][0].Y); math.Abs(y-0.5) > 1e-9 || len(l.yTicks) < 2 {
			t.Errorf("log %v: line at %g, ticks %v", log, y, l.yTicks)
		}
	}
}

func TestThinningKeepsEveryColumnsExtremes(t *testing.T) {
	r, x := rand.New(rand.NewPCG(5, 6)), ramp(300000)
	y := make([]float64, len(x))
	for i := range y {
		y[i] = r.NormFloat64() / r.Float64()
	}
	l := laidOut(t, figure(t, Options{}, Layer{X: x, Y: y}))
	extremes := func(points []point) []span {
		all := slices.Repeat([]span{emptySpan()}, columns)
		for _, p := range points {
			all[column(float64(p.X))].include(float64(p.Y))
		}
		return all
	}
	whole := make([]point, len(x))
	for i := range x {
		whole[i] = pt(l.x.place(x[i]), l.y.place(y[i]))
	}
	thinned := l.layers[0].lines[0]
	if len(thinned) > 4*columns || !slices.Equal(extremes(thinned), extremes(whole)) {
		t.Errorf("the %d points kept do not have the extremes of the series", len(thinned))
	}
}

func TestMissingValuesBreakTheLine(t *testing.T) {
	s := laidOut(t, figure(t, Options{}, Layer{X: ramp(7), Y: []float64{1, 2, math.NaN(), 3, math.NaN(), 4, 5}})).layers[0]
	if len(s.lines) != 2 || len(s.dots) != 1 {
		t.Errorf("%d lines and %d dots, want 2 and 1", len(s.lines), len(s.dots))
	}
}

func TestLegendAvoidsTheData(t *testing.T) {
	rising := Layer{Label: "rising", X: ramp(2), Y: ramp(2)}
	if l := laidOut(t, figure(t, Options{}, rising)); !l.legend.boxed || l.legend.left > l.across(0.1) || l.legend.top < l.up(0.9) {
		t.Errorf("beside a rising line, the legend is at %g, %g", l.legend.left, l.legend.top)
	}
	full := Layer{Style: Band, Label: "full", X: ramp(2), Lo: []float64{0, 0}, Hi: []float64{1, 1}}
	if l := laidOut(t, figure(t, Options{}, full)); l.legend.boxed || l.legend.top > l.bottom {
		t.Error("the legend covers a full figure")
	}
}

func TestTerminalKeepsToItsScreen(t *testing.T) {
	f := figure(t, Options{Title: "a\x1b[2J" + strings.Repeat(" long", 30)},
		Layer{Label: "a", X: ramp(9), Y: ramp(9)}, Layer{Style: Bars, Label: "b", X: ramp(9), Y: ramp(9)})
	for _, screen := range []Screen{{Columns: 40}, {Columns: 40, ASCII: true}, {Columns: 40, Color: true}} {
		text, err := f.Terminal(t.Context(), screen)
		if err != nil {
			t.Fatal(err)
		}
		ascii := !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
		if ascii != screen.ASCII || strings.Contains(text, "\x1b") != screen.Color || strings.Contains(text, "\x1b[2J") {
			t.Errorf("%+v:\n%q", screen, text)
		}
		for line := range strings.SplitSeq(text, "\n") {
			if !screen.Color && display.Width(line) > 40 {
				t.Errorf("too wide: %q", line)
			}
		}
	}
}
