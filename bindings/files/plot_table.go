package files

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/table"
)

// markedRows is the most rows whose line has markers by default.
const markedRows = 30

var styles = map[string]chart.Style{"line": chart.Line, "points": chart.Points, "steps": chart.Steps, "bars": chart.Bars}

func columnOptions() runtime.Param {
	return plotOptions(lookKeys(
		runtime.Param{Name: "x", Kind: runtime.Text, Optional: true,
			Help: "The column along x; by default, the first that is not in `by`."},
		runtime.Param{Name: "y", Kind: cells.NameKind, Optional: true,
			Help: "The column or columns to draw; by default, all the others that hold numbers."},
		runtime.Param{Name: "by", Kind: cells.NameKind, Optional: true,
			Help: "The column or columns whose values each get a curve of their own."},
		runtime.Param{Name: "style", Choices: []string{"line", "points", "steps", "bars"}, Optional: true,
			Help: "By default, a line with markers for up to 30 rows and without for more, or bars if x is text."},
		runtime.Param{Name: "lo", Kind: runtime.Text, Optional: true,
			Help: "The column of the intervals' lower ends. Estimates bring their own."},
		runtime.Param{Name: "hi", Kind: runtime.Text, Optional: true, Help: "The column of their upper ends."},
	)...)
}

func tablePlot() runtime.Func {
	return runtime.Func{
		Name: "plot", Help: "A figure of some columns against another, with the rows in the order of x.",
		Example: `table.of({trunks: [10, 10, 20, 20], load: [5, 8, 5, 8], lost: [18, 122, 0, 1]})` +
			`.plot({x: "load", y: "lost", by: "trunks"})`,
		Params:  []runtime.Param{columnOptions()},
		Returns: "figure",
		Run:     func(c *runtime.Call) (any, error) { return addTable(c, bind.Self[*table.Table](c)) },
	}
}

func tableLayers(receiver string) runtime.Func {
	return runtime.Func{
		Name: "table", Help: "Columns of a table against another, as its method `plot` draws them.",
		Example: receiver + `.table(table.of({load: [1, 2], lost: [3, 4]}), {style: "points"})`,
		Params:  []runtime.Param{{Name: "data", Kind: "table", Help: "The table."}, columnOptions()},
		Returns: "figure",
		Run:     func(c *runtime.Call) (any, error) { return addTable(c, runtime.Arg[*table.Table](c, "data")) },
	}
}

// roles names the columns that a plot uses.
type roles struct {
	x, lo, hi string
	y, by     []string
}

func readRoles(c *runtime.Call, t *table.Table) (roles, error) {
	r := roles{x: c.Text("x"), lo: c.Text("lo"), hi: c.Text("hi")}
	var errY, errBy error
	r.y, errY = cells.Names(c, "y")
	r.by, errBy = cells.Names(c, "by")
	if err := cmp.Or(errY, errBy); err != nil {
		return r, err
	}
	// The parts of an estimate, spread over columns, are one curve.
	_, err := t.Select("value", "lo", "hi")
	if err == nil && r.x != "value" && r.lo == "" && r.hi == "" && (r.y == nil || slices.Equal(r.y, []string{"value"})) {
		r.y = []string{"value"}
		r.lo, r.hi = "lo", "hi"
	}
	chosen := r.y != nil
	for _, column := range t.Columns() {
		name := column.Name()
		switch {
		case slices.Contains(slices.Concat(r.by, r.y, []string{r.x, r.lo, r.hi}), name):
		case r.x == "":
			r.x = name
		case !chosen && column.Numeric():
			r.y = append(r.y, name)
		}
	}
	if r.x == "" || r.y == nil {
		return r, errors.New("the table needs a column for x and another, of numbers, for y")
	}
	for _, name := range slices.Concat(r.y, []string{r.x, cmp.Or(r.lo, r.x), cmp.Or(r.hi, r.x)}) {
		if _, err := t.Column(name); err != nil {
			return r, err
		}
	}
	return r, nil
}

func addTable(c *runtime.Call, t *table.Table) (any, error) {
	ctx := bind.Context(c)
	r, err := readRoles(c, t)
	if err != nil {
		return nil, err
	}
	yLabel := ""
	if len(r.y) == 1 {
		yLabel = r.y[0]
	}
	f, err := labelledFigure(c, r.x, yLabel)
	if err != nil {
		return nil, err
	}
	parts := []*table.Table{t}
	if r.by != nil {
		if parts, err = t.Partition(ctx, r.by...); err != nil {
			return nil, err
		}
	}
	for _, part := range parts {
		if needsSorting(knownColumn(part, r.x)) {
			if part, err = part.Sort(ctx, table.Order{Column: r.x}); err != nil {
				return nil, err
			}
		}
		for _, y := range r.y {
			l, err := r.layer(c, part, y)
			if err != nil {
				return nil, err
			}
			if f, err = f.With(ctx, l); err != nil {
				return nil, err
			}
		}
	}
	return f, nil
}

// needsSorting reports dates, and numbers that are out of order. Names stay in their order.
func needsSorting(x table.Column) bool {
	numbers, err := x.Floats()
	return x.Has(table.KindTime) || err == nil && !slices.IsSorted(numbers)
}

// knownColumn returns a column whose name has been checked.
func knownColumn(t *table.Table, name string) table.Column {
	column, _ := t.Column(name)
	return column
}

func (r roles) layer(c *runtime.Call, t *table.Table, y string) (chart.Layer, error) {
	l := withLook(c, chart.Layer{})
	var errLo, errHi error
	if r.lo != "" {
		l.Lo, errLo = knownColumn(t, r.lo).Floats()
	}
	if r.hi != "" {
		l.Hi, errHi = knownColumn(t, r.hi).Floats()
	}
	if err := cmp.Or(errLo, errHi, setX(&l, r.x, knownColumn(t, r.x)), setY(&l, y, knownColumn(t, y))); err != nil {
		return l, err
	}
	switch {
	case c.Has("style"):
		l.Style = styles[c.Text("style")]
	case l.Names != nil:
		l.Style = chart.Bars
	case t.Len() <= markedRows:
		l.Style = chart.LinePoints
	}
	var words []string
	if l.Label != "" {
		words = append(words, l.Label)
	}
	if len(r.y) > 1 {
		words = append(words, y)
	}
	for _, name := range r.by {
		cell := knownColumn(t, name).At(0)
		if cell.Kind() == table.KindText {
			words = append(words, cell.Text())
		} else {
			words = append(words, name+" = "+cell.String())
		}
	}
	l.Label = strings.Join(words, ", ")
	return l, nil
}
