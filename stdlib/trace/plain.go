package trace

import (
	"bytes"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// plainReader is the fast path of a [tableReader]. It reads lines of plain
// numbers straight from the buffer, and stops at any other line, which the
// general path then reads or reports. The two must agree on what both accept.
type plainReader struct {
	*tableReader
	// amounts is that of the one column of values, once the first row has been read.
	amounts         *amounts
	timeAt, valueAt int
	sized           bool
	streak          int // the bytes since the last line that was not plain
	pieces          []piece
}

// newPlainReader returns nil if no line can take the fast path.
func (t *tableReader) newPlainReader() *plainReader {
	p := &plainReader{tableReader: t, timeAt: -1, valueAt: -1}
	if len(t.filters)+len(t.keys) > 0 || len(t.measured) > 1 || t.spans != nil {
		return nil
	}
	if t.clock != nil {
		if t.clock.calendar != nil || t.clock.shift < 0 || t.stamps.column.Span > 1 {
			return nil
		}
		p.timeAt = t.stamps.column.Index
	}
	for _, c := range t.measured {
		if c.Span > 1 {
			return nil
		}
		p.valueAt = c.Index
	}
	return p
}

// ready reports whether the rows so far leave the next ones to be read plainly.
func (p *plainReader) ready() bool {
	if p == nil || p.count == 0 || p.footer != nil || p.clock != nil && p.clock.mark == ',' {
		return false
	}
	if p.valueAt < 0 {
		return true
	}
	p.amounts = p.whole.measures[0]
	return !p.amounts.marked && p.amounts.mark != ','
}

// grow makes room for n more rows.
func (p *plainReader) grow(n int) error {
	err := p.reserve(p.count + n)
	if err == nil && p.timeAt >= 0 {
		p.times, err = room(p.reading, p.times, n)
	}
	if err == nil && p.valueAt >= 0 {
		p.amounts.values, err = room(p.reading, p.amounts.values, n)
	}
	return err
}

// read takes as many buffered lines as it can.
func (p *plainReader) read() error {
	if !p.ready() {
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
	for plain := true; plain && size < len(text); {
		pieces := p.cut(text[size:])
		if err := p.fill(pieces); err != nil {
			return err
		}
		for _, piece := range pieces {
			if lines == 0 && piece.done > 0 {
				p.arrive(line)
			}
			p.extend(piece.done)
			size += piece.size
			lines += piece.done
			p.streak += piece.size
			plain = piece.done == piece.lines
			if !plain {
				p.streak = 0
				break
			}
		}
	}
	source.Advance(size, lines)
	return nil
}

// A piece is some whole lines, which one worker reads.
type piece struct {
	text       []byte
	row, lines int
	// done counts the lines before the first that is not plain, and size their bytes.
	done, size int
}

const pieceBytes = 32 << 10

// cut divides the start of text into pieces. Work beyond a line that is not plain
// is lost, so it looks no further ahead than the lines have been plain so far.
func (p *plainReader) cut(text []byte) []piece {
	p.pieces = p.pieces[:0]
	for row, left := p.count, max(p.streak, 1); left > 0 && len(text) > 0; {
		n := min(left, pieceBytes, len(text)) - 1
		n += bytes.IndexByte(text[n:], '\n') + 1
		lines := bytes.Count(text[:n], []byte{'\n'})
		p.pieces = append(p.pieces, piece{text: text[:n], row: row, lines: lines})
		text = text[n:]
		row += lines
		left -= n
	}
	return p.pieces
}

// fill reads each piece into its place in the spare room of the rows.
func (p *plainReader) fill(pieces []piece) error {
	last := pieces[len(pieces)-1]
	if err := p.grow(last.row + last.lines - p.count); err != nil {
		return err
	}
	if len(pieces) == 1 {
		p.fillOne(&pieces[0])
		return nil
	}
	return job.Each(p.ctx, len(pieces), func(_, i int) error {
		p.fillOne(&pieces[i])
		return nil
	})
}

func (p *plainReader) fillOne(c *piece) {
	times := p.times[:cap(p.times)]
	var values []float64
	if p.valueAt >= 0 {
		values = p.amounts.values[:cap(p.amounts.values)]
	}
	row, size := c.row, 0
	for ; size < len(c.text); row++ {
		at, value, end := p.scan(c.text, size)
		if end == 0 {
			break
		}
		if p.timeAt >= 0 {
			times[row] = at
		}
		if p.valueAt >= 0 {
			values[row] = value
		}
		size = end
	}
	c.done, c.size = row-c.row, size
}

// extend takes in the next n rows that fill wrote.
func (p *plainReader) extend(n int) {
	if p.timeAt >= 0 {
		p.times = p.times[:len(p.times)+n]
	}
	if p.valueAt >= 0 {
		p.amounts.values = p.amounts.values[:p.count+n]
	}
	p.count += n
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
			value = d.Float(text[from:i])
			ok = math.Abs(value) < 1<<53 && (p.amounts.mark != 0 || d.Whole()) // a larger one may be a counter, which needs every digit
			value = p.amounts.unit.ToBase(value)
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
