package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
)

// maxLine and maxCells bound the memory that a file without line ends can take.
const (
	maxLine  = 4 << 20
	maxCells = 1 << 16
)

// Text is a [Source] of delimited text. It stands in for encoding/csv, which
// knows neither runs of blanks nor bare CR line ends, and hides the buffer that
// [Text.Buffered] lends to faster readers.
type Text struct {
	// Delimiter parts the cells; a space stands for any run of blanks.
	Delimiter byte
	r         *bufio.Reader
	line      int
	scratch   []byte
}

// NewText reads rows from r after its first skip lines. It finds the delimiter
// if that is 0; decimalComma tells it that a bare comma is none.
func NewText(r *bufio.Reader, skip int, delimiter byte, decimalComma bool) (*Text, error) {
	t := &Text{r: r, Delimiter: delimiter}
	for range skip {
		if _, err := t.readLine(); errors.Is(err, io.EOF) {
			return nil, fmt.Errorf("skip is %d, but there are only %d lines", skip, t.line)
		} else if err != nil {
			return nil, err
		}
	}
	head, _ := r.Peek(32 << 10) // an error comes again when the rows are read
	if bytes.Count(head, []byte{'\n'}) < 10 {
		head, _ = r.Peek(r.Size())
	}
	switch {
	case len(head) > 5 && bytes.HasPrefix(head, []byte("sep=")) && (head[5] == '\r' || head[5] == '\n'): // Excel's hint
		if delimiter == 0 {
			t.Delimiter = head[4]
		}
		_, err := t.readLine()
		return t, err
	case delimiter == 0:
		t.Delimiter = findDelimiter(string(head), decimalComma)
	}
	return t, nil
}

// Buffered returns unread text, which starts a line, and that line's number.
func (t *Text) Buffered() (text []byte, line int) {
	text, _ = t.r.Peek(t.r.Buffered())
	return text, t.line + 1
}

// Advance passes over whole lines of the buffered text.
func (t *Text) Advance(size, lines int) {
	_, _ = t.r.Discard(size)
	t.line += lines
}

// Next returns the next row.
func (t *Text) Next() (Row, error) {
	line, err := t.readLine()
	if err != nil {
		return Row{}, err
	}
	row := Row{Line: t.line, text: line}
	if rest, ok := comment(line); ok {
		row.Comment, row.text = true, rest
		row.Cells, _ = split(rest, t.Delimiter)
		return row, nil
	}
	for {
		var closed bool
		row.Cells, closed = split(line, t.Delimiter)
		if len(row.Cells) > maxCells {
			return row, fmt.Errorf("line %d has over %d cells; a trace has one row a line", row.Line, maxCells)
		}
		if closed {
			return row, nil
		}
		more, err := t.readLine()
		if errors.Is(err, io.EOF) || t.line > row.Line+100 || len(line) > maxLine {
			return row, fmt.Errorf("line %d: a quotation mark is never closed", row.Line)
		} else if err != nil {
			return row, err
		}
		line += " " + more
	}
}

// Line returns the next line uncut, and its number, for formats with a syntax of their own.
func (t *Text) Line() (text string, number int, err error) {
	text, err = t.readLine()
	return text, t.line, err
}

// Lines returns a Text for reading r by [Text.Line].
func Lines(r *bufio.Reader) *Text { return &Text{r: r} }

// readLine returns a line that ends in LF, CRLF, CR or the end of the file.
func (t *Text) readLine() (string, error) {
	t.scratch = t.scratch[:0]
	for len(t.scratch) < maxLine {
		if _, err := t.r.Peek(1); err != nil {
			if len(t.scratch) == 0 || !errors.Is(err, io.EOF) {
				return "", input.Explain(err)
			}
			t.line++
			return string(bytes.TrimSuffix(t.scratch, []byte{0x1a})), nil // DOS's end-of-file mark
		}
		text, _ := t.Buffered()
		end := lineEnd(text)
		t.scratch = append(t.scratch, text[:end]...)
		if end == len(text) {
			t.Advance(end, 0)
			continue
		}
		cr := text[end] == '\r'
		t.Advance(end+1, 1)
		if cr {
			t.finishLineEnd()
		}
		return string(t.scratch), nil
	}
	return "", fmt.Errorf("line %d is longer than 4 MiB; a trace has one row a line", t.line+1)
}

// lineEnd returns the index of the first CR or LF, or the length of text.
func lineEnd(text []byte) int {
	const window = 256 // so that a file of CRs is not searched to its end for each line
	for from := 0; from < len(text); from += window {
		part := text[from:min(from+window, len(text))]
		lf := bytes.IndexByte(part, '\n')
		if lf >= 0 {
			part = part[:lf]
		}
		cr := bytes.IndexByte(part, '\r')
		switch {
		case cr >= 0:
			return from + cr
		case lf >= 0:
			return from + lf
		}
	}
	return len(text)
}

// finishLineEnd passes the LF after a CR. CR CR LF is one line end too: Python's
// csv module writes it on Windows.
func (t *Text) finishLineEnd() {
	switch next, _ := t.r.Peek(2); {
	case string(next) == "\r\n":
		t.Advance(2, 0)
	case len(next) > 0 && next[0] == '\n':
		t.Advance(1, 0)
	}
}

// comment returns the text after a leading #, % or //. A spreadsheet's error
// value, such as #N/A or #DIV/0!, is data.
func comment(line string) (string, bool) {
	line = strings.TrimLeft(line, " ")
	if line == "" || line[0] != '#' && line[0] != '%' && !strings.HasPrefix(line, "//") {
		return "", false
	}
	for _, value := range [...]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"} {
		if strings.HasPrefix(line, value) {
			return "", false
		}
	}
	return strings.TrimLeft(line, "#%/"), true
}

// split cuts a line into clean cells, and reports whether its quotes all close.
// A blank line has no cells.
func split(line string, delimiter byte) (cells []string, closed bool) {
	if strings.TrimSpace(line) == "" {
		return nil, true
	}
	ends, blanks := string([]byte{delimiter}), " "
	if delimiter == ' ' {
		ends, blanks = " \t", " \t"
	}
	cells = make([]string, 0, min(strings.Count(line, ends[:1]), maxCells)+1)
	if delimiter != ' ' && isBare(line) {
		return splitBare(cells, line, delimiter), true
	}
	for more := true; more && len(cells) <= maxCells; {
		line = strings.TrimLeft(line, blanks)
		if delimiter == ' ' && (line == "" || len(cells) > 0 && line[0] == '#' && isComment(line)) {
			break
		}
		quoted := ""
		for open := false; strings.HasPrefix(line, `"`); open = true {
			part, rest, found := strings.Cut(line[1:], `"`)
			if !found {
				return cells, false
			}
			if open { // a doubled mark stands for one
				quoted += `"`
			}
			quoted, line = quoted+part, rest
		}
		end := strings.IndexAny(line, ends)
		more = end >= 0
		if !more {
			end = len(line)
		}
		cell := line[:end]
		before, _, found := strings.Cut(cell, " # ")
		if found && field.IsNumber(field.Clean(before)) {
			cell, more = before, false
		}
		stamp, found := strings.CutSuffix(cell, ":")
		if found && len(cells) == 0 && len(stamp) >= 9 && field.IsNumber(stamp) {
			cell = stamp // as rrdtool ends its times
		}
		cells = append(cells, field.Clean(quoted+cell))
		line = line[min(end+1, len(line)):]
	}
	return cells, true
}

// isBare reports a line without quotes, remarks or characters to fold.
func isBare(line string) bool {
	return strings.IndexByte(line, '"') < 0 && strings.IndexByte(line, '#') < 0 && !strings.Contains(line, ":\t") && field.IsASCII(line)
}

func splitBare(cells []string, line string, delimiter byte) []string {
	for len(cells) <= maxCells {
		end := strings.IndexByte(line, delimiter)
		if end < 0 {
			return append(cells, strings.TrimSpace(line))
		}
		cells = append(cells, strings.TrimSpace(line[:end]))
		line = line[end+1:]
	}
	return cells
}

func isComment(text string) bool {
	_, ok := comment(text)
	return ok
}
