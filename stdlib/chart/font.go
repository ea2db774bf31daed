package chart

import (
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// typeface is Liberation Sans, which has the metrics of Arial and Helvetica, so
// that an SVG keeps its layout where the viewer substitutes one of them.
var typeface = sync.OnceValues(func() (*sfnt.Font, error) { return sfnt.Parse(liberationsansregular.TTF) })

// face returns the typeface at a size in points. [Figure.Write] has checked
// that it loads.
func face(size float64) font.Face {
	parsed, _ := typeface()
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(size)}, Face: parsed}
}

// drawable replaces each character that the typeface lacks by a question mark
// for every column it would take.
func drawable(s string) string {
	parsed, _ := typeface()
	var (
		b      strings.Builder
		buffer sfnt.Buffer
	)
	for _, r := range s {
		if glyph, err := parsed.GlyphIndex(&buffer, r); err != nil || glyph == 0 || r > 0xffff {
			b.WriteString(strings.Repeat("?", display.Width(string(r))))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func textWidth(s string, size float64) float64 {
	f := face(size)
	return f.Width(drawable(s)).Points()
}

// wrap breaks s at spaces into at most three lines that fit the width.
func wrap(s string, size, width float64) []string {
	var lines []string
	for word := range strings.FieldsSeq(display.Clip(display.Line(s), 400)) {
		last := len(lines) - 1
		if last == 2 || last >= 0 && textWidth(lines[last]+" "+word, size) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i := range lines {
		lines[i] = shorten(lines[i], size, width)
	}
	return lines
}

// shorten cuts s to fit the width.
func shorten(s string, size, width float64) string {
	for n := display.Width(s) - 1; n > 3 && textWidth(s, size) > width; n-- {
		s = display.Clip(s, n)
	}
	return s
}
