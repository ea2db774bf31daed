package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// The first records, up to so many of them and of their fields, decide the columns.
const (
	surveyedRecords = 1000
	surveyedFields  = 100_000
	maxRecordFields = 10_000
)

// record is a row whose cells carry their names.
type record struct {
	line   int
	fields []namedCell
}

type namedCell struct{ name, text string }

func (r *record) add(name, text string) { r.fields = append(r.fields, namedCell{name, text}) }

// flatten adds the scalars of a node, each named by its path, as in "network.bytes".
// A member of a list goes by its first word, such as an interface's name, or by its place.
func (r *record) flatten(path string, n *markup.Node) {
	if n.Kind == markup.Scalar {
		r.add(path, n.Text)
		return
	}
	if path != "" {
		path += "."
	}
	for i := range n.Children {
		child := &n.Children[i]
		name := child.Name
		if n.Kind == markup.List {
			name = memberName(child, i)
		}
		r.flatten(path+name, child)
	}
}

func memberName(n *markup.Node, place int) string {
	if n.Kind == markup.Object && len(n.Children) > 0 && isWord(n.Children[0].Text) {
		return n.Children[0].Text
	}
	return strconv.Itoa(place)
}

func isWord(text string) bool { return !field.Missing(text) && !field.IsNumber(text) && !isStamp(text) }

func isStamp(text string) bool {
	_, ok := field.ParseStamp(text)
	return ok
}

// recordsOf makes a record of each node.
func recordsOf(next func() (*markup.Node, error)) func() (record, error) {
	width := 0
	return func() (record, error) {
		n, err := next()
		if err != nil {
			return record{}, err
		}
		r := record{line: n.Line, fields: make([]namedCell, 0, width)}
		r.flatten("", n)
		width = len(r.fields)
		return r, nil
	}
}

// tabulate makes a table of records. describe gives the column of each field's name.
// A size or a duration that a record of events lacks is 0.
func tabulate(facts sheet.Facts, next func() (record, error), describe func(name string) sheet.Column) (*sheet.Table, error) {
	var ahead []record
	var columns []sheet.Column
	places := map[string]int{}
	for fields := 0; len(ahead) < surveyedRecords && fields < surveyedFields; {
		r, err := next()
		if errors.Is(err, io.EOF) {
			next = func() (record, error) { return record{}, io.EOF }
			break
		}
		if err != nil {
			return nil, err
		}
		for _, f := range r.fields {
			_, known := places[f.name]
			if !known {
				places[f.name] = len(columns)
				columns = append(columns, describe(f.name))
			}
		}
		if len(columns) > maxRecordFields {
			return nil, fmt.Errorf("line %d: the records have over %d different fields, so they make no table", r.line, maxRecordFields)
		}
		ahead = append(ahead, r)
		fields += len(r.fields)
	}
	if len(columns) == 0 {
		return nil, errors.New("there are no rows of data")
	}
	blank := make([]string, len(columns))
	for i, c := range columns {
		if facts.Events && (c.Role == sheet.Amount || c.Role == sheet.Duration) {
			blank[i] = "0"
		}
	}
	return sheet.Declare(facts, columns, sheet.SourceFunc(func() (row sheet.Row, err error) {
		var r record
		if len(ahead) > 0 {
			r, ahead = ahead[0], ahead[1:]
		} else if r, err = next(); err != nil {
			return row, err
		}
		row = sheet.Row{Line: r.line, Cells: slices.Clone(blank)}
		for _, f := range r.fields {
			place, known := places[f.name]
			if known && !field.Missing(f.text) {
				row.Cells[place] = f.text
			}
		}
		return row, nil
	}))
}

// plainColumn leaves a column to be judged as in delimited text.
func plainColumn(name string) sheet.Column { return sheet.Column{Name: name} }
