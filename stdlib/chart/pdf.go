package chart

import (
	"bytes"
	"image/color"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// pdfPage is a surface on a PDF, whose own y runs downwards.
type pdfPage struct {
	doc    *fpdf.Fpdf
	height float64
	spell  func(string) string
}

func newPDF(width, height float64, spell func(string) string) pdfPage {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	// A fixed date and order make every run write the same bytes.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	// fpdf appends to slices of the font while it cuts the subset.
	doc.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return pdfPage{doc, height, spell}
}

func (p pdfPage) xy(at point) (x, y float64) { return at.X.Points(), p.height - at.Y.Points() }

func (p pdfPage) ink(c color.NRGBA) {
	p.doc.SetDrawColor(int(c.R), int(c.G), int(c.B))
	p.doc.SetFillColor(int(c.R), int(c.G), int(c.B))
	p.doc.SetAlpha(float64(c.A)/255, "Normal")
}

func (p pdfPage) path(lines [][]point, style string) {
	for _, line := range lines {
		p.doc.MoveTo(p.xy(line[0]))
		for _, next := range line[1:] {
			p.doc.LineTo(p.xy(next))
		}
	}
	p.doc.DrawPath(style)
}

func (p pdfPage) stroke(c color.NRGBA, width float64, dashes []float64, lines ...[]point) {
	p.ink(c)
	p.doc.SetLineWidth(width)
	p.doc.SetDashPattern(dashes, 0)
	p.path(lines, "D")
}

func (p pdfPage) fill(c color.NRGBA, outlines ...[]point) {
	p.ink(c)
	p.path(outlines, "F")
}

func (p pdfPage) disc(c color.NRGBA, center point, radius float64) {
	p.ink(c)
	x, y := p.xy(center)
	p.doc.Circle(x, y, radius, "F")
}

func (p pdfPage) text(s string, size float64, at point, angle float64) {
	x, y := p.xy(at)
	p.ink(color.NRGBA{A: 0xff})
	p.doc.SetFont("sans", "", size)
	p.doc.TransformBegin()
	p.doc.TransformRotate(angle, x, y)
	p.doc.Text(x, y, p.spell(s))
	p.doc.TransformEnd()
}
