package report

import (
	"bufio"
	"cmp"
	"context"
	_ "embed" // for the style sheet
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

//go:embed style.css
var style string

const maxRows = 1000

// page is a report being written. It keeps the first error.
type page struct {
	ctx             context.Context
	out             *bufio.Writer
	err             error
	tables, figures int
}

// put writes markup, with users' text escaped in place of each %s.
func (p *page) put(markup string, texts ...string) {
	args := make([]any, len(texts))
	for i, text := range texts {
		args[i] = escape(text)
	}
	fmt.Fprintf(p.out, markup, args...)
}

func escape(text string) string {
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "    ").Replace(text), "\n")
	for i, line := range lines {
		lines[i] = html.EscapeString(display.Line(line))
	}
	return strings.Join(lines, "\n")
}

// Write writes the report as HTML. Warnings come first, where a reader cannot
// miss them, and the description of the run last.
func (r Report) Write(ctx context.Context, w io.Writer) error {
	p := &page{ctx: ctx, out: bufio.NewWriter(w)}
	p.put(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>%s</title>
`, r.Title)
	fmt.Fprintf(p.out, "<style>\n%s</style>\n</head>\n<body>\n<main>\n", style)
	p.put("<h1>%s</h1>\n", r.Title)
	if len(r.Warnings) > 0 {
		p.put("<section class=\"warnings\">\n<h2>Warnings</h2>\n<ul>\n")
		for _, warning := range r.Warnings {
			p.put("<li>%s</li>\n", warning)
		}
		p.put("</ul>\n</section>\n")
	}
	for _, block := range r.Blocks {
		if err := cmp.Or(p.err, ctx.Err()); err != nil {
			return err
		}
		block.write(p)
	}
	r.Run.write(p)
	p.put("</main>\n</body>\n</html>\n")
	return cmp.Or(p.err, p.out.Flush())
}

func (h Heading) write(p *page) { p.put("<h2>%s</h2>\n", string(h)) }

func (c Code) write(p *page) { p.put("<pre>\n%s</pre>\n", string(c)) }

func (t Text) write(p *page) {
	for paragraph := range strings.SplitSeq(strings.ReplaceAll(string(t), "\r\n", "\n"), "\n\n") {
		paragraph = strings.TrimSpace(paragraph)
		if paragraph != "" {
			p.put("<p>%s</p>\n", paragraph)
		}
	}
}

func (t Table) write(p *page) {
	p.tables++
	p.put("<figure>\n<figcaption><b>Table %s.</b> %s</figcaption>\n", fmt.Sprint(p.tables), t.Caption)
	fmt.Fprintf(p.out, "<div class=\"scroll\">%s</div>\n</figure>\n", t.Table.HTML(maxRows))
}

func (f Figure) write(p *page) {
	p.figures++
	var svg strings.Builder
	if p.err = f.Figure.Write(p.ctx, &svg, "svg"); p.err != nil {
		return
	}
	_, element, _ := strings.Cut(svg.String(), "<svg ") // without the XML prologue
	p.put(`<figure>`+"\n"+`<svg role="img" aria-label="%s" `, cmp.Or(f.Figure.Options().Title, f.Caption, "figure"))
	fmt.Fprint(p.out, element)
	p.put("<figcaption><b>Figure %s.</b> %s</figcaption>\n</figure>\n", fmt.Sprint(p.figures), f.Caption)
}
