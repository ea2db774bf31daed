package trace

import (
	"bytes"
	"math"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// plainReader is the fast path of a [tableReader]. It reads lines of plain
// numbers straight from the buffer, and stops at any other line, which the
// general path then reads or reports. The two must agree on what both accept.
type plainReader struct {
	*tableReader
	timeAt, valueAt int
	sized           bool
}

// newPlainReader returns nil if no line can take the fast path.
func (t *tableReader) newPlainReader() *plainReader {
	p := &plainReader{tableReader: t, timeAt: -1, valueAt: -1}
	if k := t.clock; k != nil {
		if k.calendar != nil || k.shift < 0 || k.column.Span > 1 {
			return nil
		}
		p.timeAt = k.column.Index
	}
	if a := t.amounts; a != nil {
		if a.marked || a.column.Span > 1 {
			return nil
		}
		p.valueAt = a.column.Index
	}
	if len(t.filters) > 0 || t.calls != nil || t.Values == "counter" {
		return nil
	}
	return p
}

// read takes as many buffered lines as it can.
func (p *plainReader) read() error {
	if p == nil || p.footer != nil || p.clock != nil && p.clock.mark == ',' || p.amounts != nil && p.amounts.mark == ',' {
		return nil
	}
	source := p.table.Text()
	if source == nil {
		return nil
	}
	text, line := source.Buffered()
	if bytes.IndexByte(text[:min(len(text), 1024)], '\n') < 0 {
		return nil // as with CR line ends, where the search below would cross the buffer
	}
	text = text[:bytes.LastIndexByte(text, '\n')+1]
	if !p.sized && len(text) > 1<<16 {
		// One allocation for the whole file saves copying it as it grows.
		p.sized = true
		perByte := float64(bytes.Count(text, []byte{'\n'})) / float64(len(text))
		if err := p.grow(int(1.05 * perByte * float64(p.file.Size))); err != nil {
			return err
		}
	}
	size, lines := 0, 0
	for size < len(text) {
		at, value, end := p.scan(text, size)
		if end == 0 {
			break
		}
		if lines == 0 {
			p.arrive(line)
		}
		if p.timeAt >= 0 && len(p.times) == cap(p.times) || p.valueAt >= 0 && len(p.values) == cap(p.values) {
			if err := p.grow(1); err != nil {
				return err
			}
		}
		if p.timeAt >= 0 {
			p.times = append(p.times, at)
		}
		if p.valueAt >= 0 {
			p.values = append(p.values, value)
		}
		size, lines = end, lines+1
	}
	source.Advance(size, lines)
	return nil
}

// scan reads the line at text[i], and returns where the next begins, or 0 if the
// line is not plain. The text ends in a line feed, which stops every loop.
// A column's first fraction is not plain, since it settles the decimal mark.
func (p *plainReader) scan(text []byte, i int) (at int64, value float64, end int) {
	delimiter, last := p.table.Delimiter, p.table.Width-1
	for cell := 0; ; cell++ {
		for text[i] == ' ' || text[i] == '\t' && delimiter == ' ' {
			i++
		}
		from := i
		var ok bool
		var d field.Decimal
		switch cell {
		case p.timeAt:
			d, i = field.Scan(text, i)
			at, ok = d.Scaled(p.clock.shift)
			ok = ok && (p.clock.mark != 0 || d.Whole())
		case p.valueAt:
			d, i = field.Scan(text, i)
			value = p.amounts.unit.ToBase(d.Float(text[from:i]))
			ok = math.Abs(value) <= math.MaxFloat64 && (p.amounts.mark != 0 || d.Whole())
		default:
			// Quotes, comments and totals all show in a cell's first character.
			ok = text[i] > '/' && text[i] <= '9' || cell > 0 && text[i] > '/' && text[i] < 0x7f || text[i] == '-'
			for text[i] > ' ' && text[i] != delimiter {
				i++
			}
		}
		if i == from || !ok {
			return 0, 0, 0
		}
		if cell == last {
			break
		}
		if text[i] != delimiter && (delimiter != ' ' || text[i] != '\t') {
			return 0, 0, 0
		}
		i++
	}
	for text[i] != '\n' {
		if text[i] != ' ' && text[i] != delimiter && (text[i] != '\r' || text[i+1] != '\n') {
			return 0, 0, 0
		}
		i++
	}
	return at, value, i + 1
}
