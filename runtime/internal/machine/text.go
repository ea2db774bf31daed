package machine

import (
	"math"
	"strconv"
	"strings"

	"github.com/d5/tengo/v2"
)

const (
	printDigits = 6
	lineWidth   = 100 // a printed record that is longer gets a line for each field
	shownAtEnds = 50  // elements kept at each end of an abridged array
)

// FormatFloat writes x with so many significant digits, or with all for -1.
func FormatFloat(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return "nan"
	case math.IsInf(x, 1):
		return "inf"
	case math.IsInf(x, -1):
		return "-inf"
	case x == 0:
		return "0"
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// Text returns a value as string(o) gives it: Tengo's text, with sorted keys.
func (t *Thread) Text(o tengo.Object) (string, error) {
	if s, ok := o.(*tengo.String); ok {
		return s.Value, nil
	}
	return (&printer{t: t}).text(o)
}

// Show returns a value as print writes it, with numbers at six digits.
func (t *Thread) Show(o tengo.Object) (string, error) {
	if s, ok := o.(*tengo.String); ok {
		return s.Value, nil
	}
	return (&printer{t: t, rounded: true}).show(o)
}

// Echo is Show for a prompt, which abridges long arrays.
func (t *Thread) Echo(o tengo.Object) (string, error) {
	if s, ok := o.(*tengo.String); ok {
		return s.Value, nil
	}
	return (&printer{t: t, rounded: true, abridged: true}).show(o)
}

// Inline is Echo for a value inside other text, where a string needs its quotes.
func (t *Thread) Inline(o tengo.Object) (string, error) {
	return (&printer{t: t, rounded: true, abridged: true}).text(o)
}

type printer struct {
	t                 *Thread
	rounded, abridged bool
	buf               strings.Builder
	checked           int // the length at the last check of the limits
	err               error
}

func (p *printer) text(o tengo.Object) (string, error) {
	if _, err := p.t.Measure(o); err != nil {
		return "", err
	}
	p.write(o)
	return p.buf.String(), p.err
}

func (p *printer) show(o tengo.Object) (string, error) {
	if v, ok := o.(Value); ok {
		return v.Show(p.t), nil
	}
	text, err := p.text(o)
	if r, ok := o.(*Record); ok && err == nil && r.Module == "" && (len(text) > lineWidth || strings.Contains(text, "\n")) {
		return p.block(r)
	}
	return text, err
}

// block writes a record with one field on each line.
func (p *printer) block(r *Record) (string, error) {
	width := 0
	for _, name := range r.Names {
		width = max(width, len(name))
	}
	lines := []string{"{"}
	for i, name := range r.Names {
		text, err := (&printer{t: p.t, rounded: true, abridged: p.abridged}).text(r.Values[i])
		if err != nil {
			return "", err
		}
		if strings.Contains(text, "\n") {
			text = strings.ReplaceAll("\n"+text, "\n", "\n    ")
		} else {
			text = strings.Repeat(" ", width-len(name)+1) + text
		}
		lines = append(lines, "  "+name+":"+text)
	}
	return strings.Join(append(lines, "}"), "\n"), nil
}

// within reports whether the text so far still fits the run's limits.
func (p *printer) within() bool {
	if p.err == nil && p.buf.Len() > p.checked+1<<16 {
		p.checked = p.buf.Len()
		if p.err = p.t.Stopped(); p.err == nil {
			p.err = p.t.Memory.Reserve(2 * float64(p.checked))
		}
	}
	return p.err == nil
}

func (p *printer) write(o tengo.Object) {
	if !p.within() {
		return
	}
	switch o := o.(type) {
	case *tengo.Float:
		if p.rounded {
			p.buf.WriteString(FormatFloat(o.Value, printDigits))
			return
		}
	case *tengo.Undefined:
		if p.rounded {
			p.buf.WriteString("undefined")
			return
		}
	case *tengo.Error:
		p.buf.WriteString("error: ")
		p.write(o.Value)
		return
	case *Record:
		if o.Module != "" {
			p.buf.WriteString(o.String())
			return
		}
	}
	if elements, ok := Elements(o); ok {
		p.array(elements)
	} else if names, values, ok := Entries(o); ok {
		p.list("{", "}", len(names), func(i int) {
			p.buf.WriteString(names[i] + ": ")
			p.write(values[i])
		})
	} else {
		p.buf.WriteString(o.String())
	}
}

func (p *printer) array(elements []tengo.Object) {
	n := len(elements)
	if !p.abridged || n <= 2*shownAtEnds+1 {
		p.list("[", "]", n, func(i int) { p.write(elements[i]) })
		return
	}
	p.list("[", ", ... ", shownAtEnds, func(i int) { p.write(elements[i]) })
	p.list(strconv.Itoa(n-2*shownAtEnds)+" more ..., ", "]", shownAtEnds, func(i int) { p.write(elements[n-shownAtEnds+i]) })
}

func (p *printer) list(open, end string, n int, item func(i int)) {
	p.separated(open, ", ", end, n, item)
}

func (p *printer) separated(open, between, end string, n int, item func(i int)) {
	p.buf.WriteString(open)
	for i := 0; i < n && p.within(); i++ {
		if i > 0 {
			p.buf.WriteString(between)
		}
		item(i)
	}
	p.buf.WriteString(end)
}
