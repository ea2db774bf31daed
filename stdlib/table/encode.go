package table

import (
	"bufio"
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"strings"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/internal/display"
)

// WriteCSV writes a header and the rows as RFC 4180 fields, with lines ending
// in LF. A column x of estimates becomes x, x_lo, x_hi and x_stderr. Text that
// a spreadsheet would run as a formula gets an apostrophe in front.
func (t *Table) WriteCSV(ctx context.Context, w io.Writer) error {
	buffer := bufio.NewWriter(w)
	out := csv.NewWriter(buffer)
	err := t.Flat().eachLine(ctx, defuse, func(fields []string) error {
		if len(fields) == 1 && fields[0] == "" { // readers skip an empty line
			_, err := buffer.WriteString("\"\"\n")
			return err
		}
		return out.Write(fields)
	})
	if err != nil {
		return err
	}
	return buffer.Flush() // out writes straight into a bufio.Writer
}

// WriteMarkdown writes a pipe table, with estimates split as in
// [Table.WriteCSV] and markup in text escaped.
func (t *Table) WriteMarkdown(ctx context.Context, w io.Writer) error {
	flat := t.Flat()
	out := bufio.NewWriter(w)
	rule := "|"
	for _, c := range flat.columns {
		if !c.Numeric() {
			rule += " --- |"
		} else {
			rule += " ---: |"
		}
	}
	rule += "\n"
	err := flat.eachLine(ctx, escapeMarkdown, func(fields []string) error {
		_, err := out.WriteString("| " + strings.Join(fields, " | ") + " |\n" + rule)
		rule = ""
		return err
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

// WriteJSON writes an array with an object for each row. An estimate is an
// object {value, lo, hi, stderr}, a missing cell is null, and a number that is
// not finite is the string "inf", "-inf" or "nan".
func (t *Table) WriteJSON(ctx context.Context, w io.Writer) error {
	keys := t.Names()
	for j, name := range keys {
		keys[j] = jsonText(name) + ": "
	}
	out := bufio.NewWriter(w)
	fields := make([]string, len(keys))
	lead := "\n  {"
	_ = out.WriteByte('[') // a bufio.Writer keeps its first error
	for i := range t.Len() {
		if err := t.pace(ctx, i); err != nil {
			return err
		}
		for j, c := range t.columns {
			fields[j] = keys[j] + c.At(i).json()
		}
		if _, err := out.WriteString(lead + strings.Join(fields, ", ") + "}"); err != nil {
			return err
		}
		lead = ",\n  {"
	}
	_, _ = out.WriteString("\n]\n")
	return out.Flush()
}

func (c Cell) json() string {
	e := c.number
	switch c.kind {
	case KindMissing:
		return "null"
	case KindNumber:
		return jsonNumber(e.Value)
	case KindEstimate:
		return `{"value": ` + jsonNumber(e.Value) + `, "lo": ` + jsonNumber(e.Lo) +
			`, "hi": ` + jsonNumber(e.Hi) + `, "stderr": ` + jsonNumber(e.StdErr) + "}"
	case KindText, KindTime:
		return jsonText(c.Text())
	default:
		return c.Text()
	}
}

func jsonNumber(x float64) string {
	if math.IsInf(x, 0) || math.IsNaN(x) {
		return `"` + exact(x) + `"`
	}
	return exact(x)
}

func jsonText(s string) string {
	quoted, _ := json.Marshal(s) // cannot fail on a string
	return string(quoted)
}

// eachLine passes the header and then each row to write, with text escaped.
func (t *Table) eachLine(ctx context.Context, escape func(string) string, write func([]string) error) error {
	if len(t.columns) == 0 {
		return nil
	}
	fields := t.Names()
	for j, name := range fields {
		fields[j] = escape(name)
	}
	if err := write(fields); err != nil {
		return err
	}
	for i := range t.Len() {
		if err := t.pace(ctx, i); err != nil {
			return err
		}
		for j, c := range t.columns {
			cell := c.At(i)
			fields[j] = cell.Text()
			if cell.kind == KindText {
				fields[j] = escape(cell.text)
			}
		}
		if err := write(fields); err != nil {
			return err
		}
	}
	return nil
}

func (t *Table) pace(ctx context.Context, row int) error {
	if row%4096 != 0 {
		return nil
	}
	if row > 0 {
		job.Progress(ctx, "writing a table", float64(row)/float64(t.Len()))
	}
	return ctx.Err()
}

// Flat returns the table with the columns x_lo, x_hi and x_stderr after each column x that holds estimates.
func (t *Table) Flat() *Table {
	var columns []Column
	for _, c := range t.columns {
		columns = append(columns, c)
		if !c.Has(KindEstimate) {
			continue
		}
		for k, suffix := range []string{"_lo", "_hi", "_stderr"} {
			part := make([]float64, c.Len())
			for i, cell := range c.cells {
				part[i] = math.NaN()
				if cell.kind == KindEstimate {
					e := cell.number
					part[i] = [...]float64{e.Lo, e.Hi, e.StdErr}[k]
				}
			}
			name := c.name + suffix
			for t.index(name) >= 0 {
				name += "_"
			}
			columns = append(columns, Column{name: name, numbers: part, rounding: c.rounding})
		}
	}
	return &Table{columns}
}

// defuse keeps a spreadsheet from reading s as a formula.
func defuse(s string) string {
	rest := strings.TrimLeft(s, " ")
	if rest != "" && strings.ContainsRune("=+-@\t\r\n", rune(rest[0])) {
		return "'" + s
	}
	return s
}

func escapeMarkdown(s string) string {
	var b strings.Builder
	s = display.Line(s)
	word := func(i int) bool {
		return i >= 0 && i < len(s) && (s[i] >= '0' && s[i] <= '9' || s[i]|0x20 >= 'a' && s[i]|0x20 <= 'z')
	}
	for i, r := range s {
		// Inside a word, as in mean_wait, an underscore is no markup.
		if strings.ContainsRune("\\`*[]<>|&~$", r) || r == '_' && (!word(i-1) || !word(i+1)) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}
