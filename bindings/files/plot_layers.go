package files

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/table"
)

// layerFuncs declares the functions that add a layer. They serve both as the
// module's functions and as a figure's methods; receiver opens their examples.
func layerFuncs(receiver string) []runtime.Func {
	x := runtime.Param{Name: "x", Kind: plotData, Range: bind.AnyNumber,
		Help: "Numbers, dates, or names of categories. Given alone, these are the y values, and a series is drawn against its time."}
	curve := func(name string, style chart.Style, help, example string, own ...runtime.Param) runtime.Func {
		return runtime.Func{
			Name: name, Help: help, Example: receiver + "." + name + example,
			Params: []runtime.Param{x, {Name: "y", Kind: plotData + "|function|map", Range: bind.AnyNumber, Optional: true,
				Help: "Numbers or estimates, with undefined for a gap; or a function of x."},
				plotOptions(lookKeys(append(own, intervalKeys(true)...)...)...)},
			Returns: "figure",
			Run:     func(c *runtime.Call) (any, error) { return addCurve(c, style) },
		}
	}
	reference := func(name string, at runtime.Param, style chart.Style, help string) runtime.Func {
		return runtime.Func{
			Name: name, Help: help, Example: receiver + "." + name + `(2.5, {label: "target"})`,
			Params:  []runtime.Param{at, plotOptions(lookKeys()...)},
			Returns: "figure",
			Run:     func(c *runtime.Call) (any, error) { return addReference(c, at.Name, style) },
		}
	}
	return []runtime.Func{
		curve("line", chart.Line, "A line through the points, in their order. "+
			"Intervals are drawn as a band, or with markers as error bars.",
			`(vec.linspace(1, 3), func(x) { return x * x }, {label: "square"})`,
			runtime.Param{Name: "markers", Kind: runtime.Bool, Default: false, Help: "Whether to mark each point as well."}),
		curve("points", chart.Points, "A marker at each point, with an error bar for each interval.",
			"([1, 2], [3, 2], {lo: [2.5, 1.8], hi: [3.5, 2.2]})"),
		curve("steps", chart.Steps, "A line that holds each y until the next x.", "([1, 2, 3], [3, 1, 2])"),
		curve("bars", chart.Bars, "A bar from zero to each y. The bars of several layers stand side by side.", "([1, 2, 3], [3, 1, 2])"),
		{
			Name: "band", Help: "Shading between two curves. Without a label, it takes the colour of the layer before it.",
			Example: receiver + ".band([1, 2, 3], {lo: [1, 3, 2], hi: [3, 5, 4]})",
			Params: []runtime.Param{
				{Name: "x", Kind: plotData, Range: bind.AnyNumber, Help: "The x values."},
				plotOptions(lookKeys(intervalKeys(false)...)...),
			},
			Returns: "figure",
			Run:     addBand,
		},
		{
			Name: "series", Help: "A series against its dates or its time, or a vec against its index. " +
				"Long ones are thinned, keeping every peak.",
			Example: receiver + `.series(vec.series([3, 1, 4, 1, 5], 0.5), {title: "Work"})`,
			Params: []runtime.Param{
				{Name: "x", Kind: "series", Range: bind.AnyNumber, Help: "The work in each slot."},
				plotOptions(append(lookKeys(), runtime.Param{Name: "origin", Range: "[0, 1e11]", Optional: true,
					Help: "When the series starts, in seconds since 1970, in place of its own origin."})...),
			},
			Returns: "figure",
			Run:     addSeries,
		},
		tableLayers(receiver),
		reference("hline", runtime.Param{Name: "y", Kind: "number|numbers", Help: "Where the line lies, or a list for several."},
			chart.HLine, "A reference line across the figure."),
		reference("vline", runtime.Param{Name: "x", Kind: "number|numbers|any",
			Help: "Where the line lies, or a list for several; numbers or dates."},
			chart.VLine, "A reference line up the figure."),
	}
}

func lookKeys(own ...runtime.Param) []runtime.Param {
	return append(own,
		runtime.Param{Name: "label", Kind: runtime.Text, Optional: true,
			Help: "The entry in the legend. Layers with one label share a colour."},
		runtime.Param{Name: "color", Kind: runtime.Text, Optional: true,
			Help: `A colour such as "#0072b2", or one of ` + strings.Join(chart.Colors(), ", ") + "."},
		runtime.Param{Name: "dashed", Kind: runtime.Bool, Default: false, Help: "Whether a line is dashed."},
	)
}

func intervalKeys(optional bool) []runtime.Param {
	return []runtime.Param{
		{Name: "lo", Kind: plotData, Range: bind.AnyNumber, Optional: optional, Help: "The lower end of an interval at each x."},
		{Name: "hi", Kind: plotData, Range: bind.AnyNumber, Optional: optional, Help: "The upper end of each."},
	}
}

// addLayer adds l, in the look that the call asks for, to the call's figure.
func addLayer(c *runtime.Call, l chart.Layer) (any, error) {
	f, err := figureOf(c)
	if err != nil {
		return nil, err
	}
	// Under a label such as "time (s)", a series' dates would be wrong.
	o := f.Options()
	if l.Slot > 0 && strings.HasSuffix(o.X.Label, ")") && !c.Has("dates") {
		o.Undated = true
		if f, err = f.WithOptions(bind.Context(c), o); err != nil {
			return nil, err
		}
	}
	return f.With(bind.Context(c), withLook(c, l))
}

func withLook(c *runtime.Call, l chart.Layer) chart.Layer {
	override(c, "label", &l.Label)
	l.Color, l.Dashed = c.Text("color"), c.Bool("dashed")
	return l
}

func addCurve(c *runtime.Call, style chart.Style) (any, error) {
	l := chart.Layer{Style: style}
	if style == chart.Line && c.Bool("markers") {
		l.Style = chart.LinePoints
	}
	if err := readInterval(c, &l); err != nil {
		return nil, err
	}
	y := c.Value("y")
	switch given := y.(type) {
	case nil:
		return addAlone(c, l)
	case runtime.Record:
		return nil, errors.New("y is a map; options go third, after x and y, or use plot.series(values, options)")
	case *runtime.Function:
		var err error
		if y, err = tabulate(c, given); err != nil {
			return nil, err
		}
	}
	if err := setX(&l, "x", c.Value("x")); err != nil {
		return nil, err
	}
	if err := setY(&l, "y", y); err != nil {
		return nil, err
	}
	return addLayer(c, l)
}

func addSeries(c *runtime.Call) (any, error) {
	var l chart.Layer
	if c.Has("origin") {
		l.Origin = time.UnixMicro(int64(1e6 * c.Float("origin"))).UTC()
	}
	return addAlone(c, l)
}

// addAlone draws the argument x as heights, against its time or its index.
func addAlone(c *runtime.Call, l chart.Layer) (any, error) {
	if err := setY(&l, "x", c.Value("x")); err != nil {
		return nil, err
	}
	if err := c.Reserve(8 * int64(len(l.Y))); err != nil {
		return nil, err
	}
	dt := 1.0
	if s, ok := c.Value("x").(series.Series); ok {
		dt = s.Dt
		l.Slot = s.Dt
		l.Work = s.Unit
		if l.Origin.IsZero() && s.Origin.Year() > 1970 { // an earlier origin is a clock that began at 0
			l.Origin = s.Origin
		}
	}
	l.X = make([]float64, len(l.Y))
	for i := range l.X {
		l.X[i] = float64(i) * dt
	}
	return addLayer(c, l)
}

func addBand(c *runtime.Call) (any, error) {
	l := chart.Layer{Style: chart.Band}
	if err := setX(&l, "x", c.Value("x")); err != nil {
		return nil, err
	}
	if err := readInterval(c, &l); err != nil {
		return nil, err
	}
	return addLayer(c, l)
}

func addReference(c *runtime.Call, param string, style chart.Style) (any, error) {
	l := chart.Layer{Style: style}
	switch at := c.Value(param).(type) {
	case float64:
		l.X = []float64{at}
	case []float64:
		l.X = at
	case string:
		x, err := bind.Quantity(runtime.Param{Name: param}, at)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", param, err)
		}
		l.X = []float64{x}
	case time.Time:
		l.X = []float64{0}
		l.Origin = at
	default:
		column, err := asColumn(param, at)
		if err != nil || !column.Has(table.KindTime) {
			return nil, fmt.Errorf("%s must be a number, a date, or a list of either", param)
		}
		if err := setDates(&l, column); err != nil {
			return nil, err
		}
	}
	if style == chart.HLine {
		l.X, l.Y = nil, l.X
	}
	return addLayer(c, l)
}
