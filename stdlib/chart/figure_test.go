package chart

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/job"
)

func build(ctx context.Context, o Options, layers ...Layer) (*Figure, error) {
	f, err := New(o)
	for _, l := range layers {
		if err == nil {
			f, err = f.With(ctx, l)
		}
	}
	return f, err
}

func figure(tb testing.TB, o Options, layers ...Layer) *Figure {
	tb.Helper()
	f, err := build(tb.Context(), o, layers...)
	if err != nil {
		tb.Fatal(err)
	}
	return f
}

func render(t *testing.T, f *Figure, format string) []byte {
	t.Helper()
	var b bytes.Buffer
	if err := f.Write(t.Context(), &b, format); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func ramp(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i)
	}
	return x
}

func TestBadInput(t *testing.T) {
	two := []float64{1, 2}
	for want, c := range map[string]struct {
		o      Options
		layers []Layer
	}{
		"width is 7":                     {o: Options{Width: 7}},
		`legend is "top"`:                {o: Options{Legend: "top"}},
		"y_min is 0; on a log axis":      {o: Options{Y: Axis{Log: true, Min: new(0.0)}}},
		"x_min is 2; it must be less":    {o: Options{X: Axis{Min: new(2.0), Max: new(2.0)}}},
		"x has 2 values, but y has 0":    {layers: []Layer{{X: two}}},
		"needs both lo and hi":           {layers: []Layer{{X: two, Y: two, Lo: two}}},
		"lo[1] is 2; it must not exceed": {layers: []Layer{{Style: Band, X: two, Lo: two, Hi: []float64{1, 1}}}},
		`color is "#12"`:                 {layers: []Layer{{Color: "#12"}}},
		"x is text in one layer":         {layers: []Layer{{X: two, Y: two}, {Names: []string{"a", "b"}, Y: two}}},
	} {
		if _, err := build(t.Context(), c.o, c.layers...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	var heard []string
	ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { heard = append(heard, m) }})
	tangle := ramp(10000)
	for i := range tangle {
		tangle[i] = math.Sin(tangle[i]) + 2
	}
	f, err := build(ctx, Options{Title: "東", Y: Axis{Log: true}},
		Layer{Label: "p", X: ramp(5), Y: []float64{1, 0, -1, math.Inf(1), math.NaN()}}, Layer{X: tangle, Y: tangle})
	if err := errors.Join(err, f.Write(ctx, io.Discard, "svg"), f.Write(ctx, io.Discard, "pdf")); err != nil {
		t.Fatal(err)
	}
	want := []string{
		`left out 1 of 5 points of "p": infinite`, `left out 2 of 5 points of "p": a log axis`,
		"x turns back", "the built-in font lacks",
	}
	if len(heard) != len(want) {
		t.Fatalf("heard %q", heard)
	}
	for i := range want {
		if !strings.HasPrefix(heard[i], want[i]) {
			t.Errorf("heard %q, want %s", heard[i], want[i])
		}
	}
}

func TestSameBytesEveryTime(t *testing.T) {
	f := figure(t, Options{Title: "λ ≤ 5 µs", Width: 60, Height: 40},
		Layer{Label: "a", X: ramp(3), Y: ramp(3), Lo: ramp(3), Hi: []float64{1, 2, 3}}, Layer{Style: Bars, X: ramp(3), Y: ramp(3)})
	for _, format := range Formats() {
		if !bytes.Equal(render(t, f, format), render(t, f, format)) {
			t.Errorf("%s differs between runs", format)
		}
	}
	if !bytes.Contains(render(t, f, "pdf"), []byte("/CreationDate (D:19700101")) {
		t.Error("the PDF carries the clock")
	}
}

func TestTextStaysTextInSVG(t *testing.T) {
	const title = `<svg onload="x"> & ]]>`
	decoder := xml.NewDecoder(bytes.NewReader(render(t, figure(t, Options{Title: title + "\x00\xff"}), "svg")))
	found := false
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		text, _ := token.(xml.CharData)
		found = found || string(text) == title+`\x00`+"\ufffd"
	}
	if !found {
		t.Error("the title is not in the SVG as text")
	}
}

func TestPNGShowsTheDataWhereItBelongs(t *testing.T) {
	ends := Axis{Min: new(0.0), Max: new(10.0)}
	f := figure(t, Options{X: ends, Y: ends, Width: 50.8, Height: 50.8}, Layer{Style: Points, X: []float64{2}, Y: []float64{7}})
	picture, err := png.Decode(bytes.NewReader(render(t, f, "png")))
	if err != nil || picture.Bounds().Dx() != 600 {
		t.Fatal(picture.Bounds(), err)
	}
	l := laidOut(t, f)
	r, g, b, _ := picture.At(int(l.across(0.2)*dpi/72), 600-int(l.up(0.7)*dpi/72)).RGBA()
	if r>>8 != 0 || g>>8 != 0x72 || b>>8 != 0xb2 {
		t.Errorf("the point's pixel is %x %x %x", r, g, b)
	}
}

func TestAwkwardDataStaysOnThePage(t *testing.T) {
	pool := []float64{
		0, 0.5, -1, 1, 1 + 1e-15, 1 + 1e-11, 1e-310, 5e-324, 1e-300, 1e300,
		math.MaxFloat64, -math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN(),
	}
	r := rand.New(rand.NewPCG(3, 4))
	draw := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = pool[r.IntN(len(pool))]
		}
		return x
	}
	axis := func() Axis {
		a := Axis{Log: r.IntN(2) == 0, Unit: []string{"", "", "", "rate", "ns", "%"}[r.IntN(6)]}
		if r.IntN(4) == 0 {
			a.Min = &draw(1)[0]
		}
		if r.IntN(4) == 0 {
			a.Max = &draw(1)[0]
		}
		return a
	}
	drawn := 0
	for trial := range 2000 {
		n := r.IntN(4)
		l := Layer{Style: Style(r.IntN(8)), Label: "a", X: draw(n), Y: draw(n), Lo: draw(n), Hi: draw(n)}
		for i := range n {
			l.Lo[i], l.Hi[i] = min(l.Lo[i], l.Hi[i]), max(l.Lo[i], l.Hi[i])
		}
		if r.IntN(2) == 0 {
			l.Origin = time.Unix(1.7e9, 0)
		}
		f, err := build(t.Context(), Options{X: axis(), Y: axis(), Width: 50, Height: 40}, l)
		if err != nil {
			continue // limits that are refused
		}
		drawn++
		text, err := f.Terminal(t.Context(), Screen{})
		text += string(render(t, f, "svg"))
		if err != nil || strings.Contains(text, "NaN") || strings.Contains(text, "Inf") || strings.Contains(text, "e+") {
			t.Fatalf("trial %d, %+v: %v\n%s", trial, l, err, text)
		}
	}
	if drawn < 1000 {
		t.Errorf("only %d of the figures were drawn", drawn)
	}
}

func TestCancel(t *testing.T) {
	f := figure(t, Options{}, Layer{X: ramp(9), Y: ramp(9)})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := f.Write(ctx, io.Discard, "svg"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkMillionPoints(b *testing.B) {
	r, y := rand.New(rand.NewPCG(1, 2)), make([]float64, 1e6)
	for i := range y {
		y[i] = r.ExpFloat64()
	}
	f := figure(b, Options{}, Layer{X: ramp(len(y)), Y: y})
	for _, format := range Formats() {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				if err := f.Write(b.Context(), io.Discard, format); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
