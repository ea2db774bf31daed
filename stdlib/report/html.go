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

// enlargement is the most by which a figure is magnified on a wide screen. Its text is then as large as the page's.
const enlargement = 1.4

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

// Write writes the report as HTML. By default warnings come first, where a
// reader cannot miss them. The description of the run comes last.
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
	if !r.WarningsLast {
		writeWarnings(p, r.Warnings)
	}
	for _, block := range r.Blocks {
		if err := cmp.Or(p.err, ctx.Err()); err != nil {
			return err
		}
		block.write(p)
	}
	if r.WarningsLast {
		writeWarnings(p, r.Warnings)
	}
	r.Run.write(p)
	p.put("</main>\n</body>\n</html>\n")
	return cmp.Or(p.err, p.out.Flush())
}

func writeWarnings(p *page, warnings List) {
	if len(warnings) == 0 {
		return
	}
	p.put("<section class=\"warnings\">\n<h2>Warnings</h2>\n")
	warnings.write(p)
	p.put("</section>\n")
}

func (l List) write(p *page) {
	p.put("<ul>\n")
	for _, item := range l {
		p.put("<li>%s</li>\n", item)
	}
	p.put("</ul>\n")
}

func (v Verdict) write(p *page) {
	class := "verdict"
	if v.Alert {
		class += " alert"
	}
	p.put("<section class=\"%s\">\n<p class=\"headline\">%s</p>\n", class, v.Headline)
	v.Details.write(p)
	p.put("</section>\n")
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
	options := f.Figure.Options()
	p.put(`<figure>`+"\n"+`<svg role="img" aria-label="%s" `, cmp.Or(options.Title, f.Caption, "figure"))
	fmt.Fprintf(p.out, `style="max-width: %.0fmm" `, enlargement*options.Width)
	fmt.Fprint(p.out, element)
	p.put("<figcaption><b>Figure %s.</b> %s</figcaption>\n</figure>\n", fmt.Sprint(p.figures), f.Caption)
}
