package files

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/chart"
)

// sampleFigure opens the examples of a figure's methods.
const sampleFigure = "plot.line([1, 2, 3], [2, 4, 3])"

func plotModule() runtime.Module {
	figure := runtime.Func{
		Name: "figure", Help: "An empty figure, to which its methods add layers.",
		Example: `plot.figure({title: "Overflow", log_y: true}).line([1, 2, 3], [0.1, 0.01, 0.0001])`,
		Params:  []runtime.Param{plotOptions()},
		Returns: "figure",
		Run:     func(c *runtime.Call) (any, error) { return figureOf(c) },
	}
	return runtime.Module{
		Name: "plot",
		Help: "Figures for the terminal, and as SVG, PNG or PDF. " +
			"Each function starts a figure, whose method of the same name adds a layer.",
		Funcs: append([]runtime.Func{figure}, layerFuncs("plot")...),
		Types: []runtime.Type{figureType(), {Name: "table", Methods: []runtime.Func{tablePlot(), tableSave()}}},
	}
}

func figureType() runtime.Type {
	return runtime.Type{
		Name: "figure",
		Help: "Layers on one pair of axes. Printing a figure draws it. " +
			"Methods give a new figure and leave the old one as it was, so write `f = f.line(x, y)`.",
		Holds: runtime.Is[*chart.Figure],
		Text:  func(v any) string { return fmt.Sprintf("figure(%q)", v.(*chart.Figure).Options().Title) },
		Bytes: func(v any) int64 { return v.(*chart.Figure).Bytes() },
		Show:  showFigure,
		Forms: map[string]func(v any) (string, error){"image/svg+xml": figureSVG},
		Methods: append(layerFuncs(sampleFigure), runtime.Func{
			Name: "with", Help: "The same layers with other options.",
			Example: sampleFigure + `.with({log_y: true, title: "Growth"})`,
			Params:  []runtime.Param{plotOptions()},
			Returns: "figure",
			Run:     func(c *runtime.Call) (any, error) { return figureOf(c) },
		}, runtime.Func{
			Name: "save", Help: "Writes the figure as SVG, PNG or PDF, and gives the file's path.",
			Example: sampleFigure + `.save("growth.svg")`,
			Params:  []runtime.Param{savePath(chart.Formats()...)},
			Returns: runtime.Text,
			Run: func(c *runtime.Call) (any, error) {
				return save(c, chart.Formats(), bind.Self[*chart.Figure](c).Write)
			},
		}, figureText()),
	}
}

func showFigure(v any, terminal runtime.Terminal) string {
	screen := chart.Screen{Columns: min(terminal.Width, 100), ASCII: !terminal.Unicode, Color: terminal.Color}
	if terminal.Height > 0 {
		screen.Rows = max(5, min(terminal.Height-8, 18)) // the rest is for labels and the prompt
	}
	text, _ := v.(*chart.Figure).Terminal(context.Background(), screen) // only a context can stop it
	return text
}

func figureSVG(v any) (string, error) {
	var svg strings.Builder
	err := v.(*chart.Figure).Write(context.Background(), &svg, "svg")
	return svg.String(), err
}

func figureText() runtime.Func {
	return runtime.Func{
		Name: "text", Help: "The figure drawn in characters, whatever the terminal.",
		Example: "print(" + sampleFigure + ".text({ascii: true, rows: 8}))",
		Params: []runtime.Param{{Name: "options", Help: "The screen.", Keys: []runtime.Param{
			{Name: "columns", Kind: runtime.Integer, Range: "[30, 400]", Default: 76, Help: "The width of the drawing."},
			{Name: "rows", Kind: runtime.Integer, Range: "[5, 200]", Default: 16, Help: "The height of its data."},
			{Name: "ascii", Kind: runtime.Bool, Default: false, Help: "Whether to use ASCII in place of braille."},
			{Name: "color", Kind: runtime.Bool, Default: false, Help: "Whether to use ANSI colours."},
		}}},
		Returns: runtime.Text,
		Run: func(c *runtime.Call) (any, error) {
			screen := chart.Screen{Columns: c.Int("columns"), Rows: c.Int("rows"), ASCII: c.Bool("ascii"), Color: c.Bool("color")}
			return bind.Self[*chart.Figure](c).Terminal(bind.Context(c), screen)
		},
	}
}

// plotOptions declares a function's own keys, and after them the figure's.
func plotOptions(own ...runtime.Param) runtime.Param {
	text := func(name, help string) runtime.Param {
		return runtime.Param{Name: name, Kind: runtime.Text, Optional: true, Help: help}
	}
	return runtime.Param{Name: "options", Help: "How to draw.", Keys: slices.Concat(own, []runtime.Param{
		text("title", "The figure's title."),
		text("x_label", "The label of the x axis."),
		text("y_label", "The label of the y axis."),
		text("x_unit", `The unit of the x axis' ticks, such as "Mbit/s", "ms" or "%"; or "rate", "size" or "time" for one that suits. `+
			"The values stay in bytes and seconds."),
		text("y_unit", "The same for the y axis. In a unit of rate, a series is drawn as its rates."),
		{Name: "dates", Kind: runtime.Bool, Optional: true, Help: "Whether data that have dates are drawn against them; at first, true."},
		{Name: "log_x", Kind: runtime.Bool, Optional: true, Help: "Whether the x axis is logarithmic."},
		{Name: "log_y", Kind: runtime.Bool, Optional: true, Help: "Whether the y axis is logarithmic."},
		{Name: "x_min", Optional: true, Help: "The left end of the x axis. An end that is not given fits the data."},
		{Name: "x_max", Optional: true, Help: "The right end of the x axis."},
		{Name: "y_min", Optional: true, Help: "The lower end of the y axis."},
		{Name: "y_max", Optional: true, Help: "The upper end of the y axis."},
		{Name: "legend", Choices: chart.LegendPlaces(), Optional: true,
			Help: "Where the legend goes; at first, wherever it covers no data."},
		{Name: "width", Range: "[50, 500]", Optional: true, Help: "The width of a saved figure in millimetres; at first, 150."},
		{Name: "height", Range: "[40, 500]", Optional: true, Help: "Its height in millimetres; at first, 100."},
	})}
}

// figureOf returns the figure whose method is being called, or a new one, with
// the call's options.
func figureOf(c *runtime.Call) (*chart.Figure, error) { return labelledFigure(c, "", "") }

// labelledFigure is figureOf with labels for a new figure's axes.
func labelledFigure(c *runtime.Call, xLabel, yLabel string) (*chart.Figure, error) {
	o := chart.Options{X: chart.Axis{Label: xLabel}, Y: chart.Axis{Label: yLabel}}
	f, exists := c.Self().(*chart.Figure)
	if exists {
		o = f.Options()
	}
	override(c, "title", &o.Title)
	override(c, "legend", &o.Legend)
	override(c, "width", &o.Width)
	override(c, "height", &o.Height)
	if c.Has("dates") {
		o.Undated = !c.Bool("dates")
	}
	for name, axis := range map[string]*chart.Axis{"x": &o.X, "y": &o.Y} {
		override(c, name+"_label", &axis.Label)
		override(c, name+"_unit", &axis.Unit)
		override(c, "log_"+name, &axis.Log)
		if c.Has(name + "_min") {
			axis.Min = new(c.Float(name + "_min"))
		}
		if c.Has(name + "_max") {
			axis.Max = new(c.Float(name + "_max"))
		}
	}
	if exists {
		return f.WithOptions(bind.Context(c), o)
	}
	return chart.New(o)
}

func override[T any](c *runtime.Call, key string, setting *T) {
	if c.Has(key) {
		*setting = runtime.Arg[T](c, key)
	}
}
