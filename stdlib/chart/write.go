package chart

import (
	"context"
	"fmt"
	"image/png"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/tscript/tscript/solvers/job"
)

const dpi = 300 // of a PNG: what journals ask for

// Formats returns the formats that [Figure.Write] knows.
func Formats() []string { return []string{"svg", "png", "pdf"} }

// Write draws the figure in one of [Formats].
func (f *Figure) Write(ctx context.Context, w io.Writer, format string) error {
	if _, err := typeface(); err != nil {
		return err
	}
	width := vg.Length(f.options.Width) * vg.Millimeter
	height := vg.Length(f.options.Height) * vg.Millimeter
	warned := false
	spell := func(s string) string {
		shown := drawable(s)
		if shown != s && !warned {
			warned = true
			job.Warn(ctx, "the built-in font lacks characters of %q; an SVG would keep them", s)
		}
		return shown
	}
	var (
		page   surface
		finish func() error
	)
	switch format {
	case "svg":
		c := vgsvg.New(width, height)
		page = canvas{c, func(s string) string { return s }}
		finish = func() error { return writeSVG(w, c) }
	case "png":
		if err := job.Reserve(ctx, width.Dots(dpi)*height.Dots(dpi)); err != nil {
			return err
		}
		c := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
		page = canvas{c, spell}
		finish = func() error { return png.Encode(watched{ctx, w}, c.Image()) }
	case "pdf":
		p := newPDF(width.Points(), height.Points(), spell)
		page = p
		finish = func() error { return p.doc.Output(w) }
	default:
		return fmt.Errorf("format is %q; it must be one of %s", format, strings.Join(Formats(), ", "))
	}
	if f.diagram != nil {
		f.diagram.paint(page, f.options.Title, width.Points(), height.Points())
		return finish()
	}
	s, err := f.scene(ctx)
	if err != nil {
		return err
	}
	if err := layOut(s, f.options, width.Points(), height.Points()).paint(ctx, page); err != nil {
		return err
	}
	return finish()
}

// writeSVG adds what vgsvg has no setting for: fonts to fall back on, and round
// joins, without which a sharp peak would overshoot its value. Users' text
// cannot match, since its quotes and brackets are escaped.
func writeSVG(w io.Writer, c *vgsvg.Canvas) error {
	var b strings.Builder
	if _, err := c.WriteTo(&b); err != nil {
		return err
	}
	_, err := strings.NewReplacer(
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
		`<svg `, `<svg stroke-linejoin="round" `,
	).WriteString(w, b.String())
	return err
}

// watched lets a context stop an encoder.
type watched struct {
	ctx context.Context
	w   io.Writer
}

func (w watched) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.w.Write(p)
}
