package files

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/report"
	"github.com/tscript/tscript/stdlib/table"
)

func reportModule() runtime.Module {
	text := runtime.Param{Name: "text", Kind: runtime.Text, Help: "Plain text."}
	return runtime.Module{
		Name: "report",
		Help: "One-file HTML reports of a study, with what it takes to repeat the run.",
		Types: []runtime.Type{{
			Name: "block", Help: "A heading, a verdict, a list, a piece of code or a captioned item, for `report.save`.",
			Holds: runtime.Is[report.Block],
			Text:  func(any) string { return "<report block>" },
			Bytes: blockBytes,
		}},
		Funcs: []runtime.Func{{
			Name: "save",
			Help: "Writes a report as one HTML file, and gives its path. It opens with the run's warnings so far, " +
				"and ends with the version, seed, parameters and the hashes of scripts and input files.",
			Example: `t := table.of({load: [5, 8], lost: [18, 122]})` + "\n" +
				`report.save("losses.html", ["Losses grow with the load.", t, t.plot()], {title: "Losses"})`,
			Params: []runtime.Param{
				savePath("html"),
				{Name: "items", Kind: runtime.List,
					Help: "Text, tables, figures, maps or records of single values, and the results of this module's other functions."},
				{Name: "options", Help: "About the report.", Keys: []runtime.Param{
					{Name: "title", Kind: runtime.Text, Default: "Report", Help: "The title."},
					{Name: "warnings", Choices: []string{"first", "last"}, Default: "first",
						Help: "Where the run's warnings stand. Put them last if the items state the doubts."},
				}},
			},
			Returns: runtime.Text,
			Run:     reportSave,
		}, {
			Name: "heading", Help: "A heading that starts a section.",
			Example: `report.save("a.html", [report.heading("Method"), "The trace is replayed."])`,
			Params:  []runtime.Param{text},
			Returns: "block",
			Run:     func(c *runtime.Call) (any, error) { return report.Heading(c.Text("text")), nil },
		}, {
			Name: "verdict", Help: "A box that holds the answer, for the top of a report.",
			Example: `report.save("a.html", [report.verdict("Buy 15 trunks.", "They block 0.3% of the calls.")])`,
			Params: []runtime.Param{
				{Name: "headline", Kind: runtime.Text, Help: "The answer in a sentence."},
				{Name: "details", Kind: runtime.Text, Optional: true, Help: "Paragraphs, split at blank lines."},
				{Name: "options", Keys: []runtime.Param{
					{Name: "alert", Kind: runtime.Bool, Default: false, Help: "Colours the box as bad or doubtful news."},
				}},
			},
			Returns: "block",
			Run: func(c *runtime.Call) (any, error) {
				return report.Verdict{Headline: c.Text("headline"), Details: report.Text(c.Text("details")), Alert: c.Bool("alert")}, nil
			},
		}, {
			Name: "list", Help: "A list with bullets.",
			Example: `report.save("a.html", [report.list(["Calls are Poisson.", "Blocked calls are lost."])])`,
			Params:  []runtime.Param{{Name: "texts", Kind: runtime.List, Help: "The plain text of each point."}},
			Returns: "block",
			Run:     reportList,
		}, {
			Name: "code", Help: "Text whose lines and spaces are kept.",
			Example: `report.save("a.html", [report.code("capacity := 1.2 * mean")])`,
			Params:  []runtime.Param{text},
			Returns: "block",
			Run:     func(c *runtime.Call) (any, error) { return report.Code(c.Text("text")), nil },
		}, {
			Name: "caption", Help: "A table or a figure with a caption.",
			Example: `report.save("a.html", [report.caption(plot.line([1, 4, 9]), "The first squares.")])`,
			Params:  []runtime.Param{{Name: "item", Kind: "table|figure|map", Help: "What the caption describes."}, text},
			Returns: "block",
			Run:     func(c *runtime.Call) (any, error) { return reportBlock(c.Value("item"), c.Text("text")) },
		}},
	}
}

func blockBytes(v any) int64 {
	switch block := v.(type) {
	case report.Table:
		return block.Table.Bytes() + int64(len(block.Caption))
	case report.Figure:
		return block.Figure.Bytes() + int64(len(block.Caption))
	default:
		return int64(len(fmt.Sprint(block)))
	}
}

func reportList(c *runtime.Call) (any, error) {
	var list report.List
	for i, item := range c.List("texts") {
		text, ok := item.(string)
		if !ok {
			return nil, fmt.Errorf("texts[%d] is not text", i)
		}
		list = append(list, text)
	}
	return list, nil
}

func reportSave(c *runtime.Call) (any, error) {
	r := report.Report{Title: c.Text("title"), WarningsLast: c.Text("warnings") == "last"}
	for i, item := range c.List("items") {
		block, err := reportBlock(item, "")
		if err != nil {
			return nil, fmt.Errorf("items[%d]: %w", i, err)
		}
		r.Blocks = append(r.Blocks, block)
	}
	for _, w := range c.Warnings() {
		r.Warnings = append(r.Warnings, fmt.Sprintf("%s (%s)", w.Message, w.Position.String()))
	}
	return save(c, []string{"html"}, func(ctx context.Context, w io.Writer, _ string) (err error) {
		if r.Run, err = describeRun(ctx); err != nil {
			return err
		}
		return r.Write(ctx, w)
	})
}

func reportBlock(item any, caption string) (report.Block, error) {
	switch item := item.(type) {
	case report.Block:
		return item, nil
	case string:
		return report.Text(item), nil
	case *table.Table:
		return report.Table{Table: item, Caption: caption}, nil
	case *chart.Figure:
		return report.Figure{Figure: item, Caption: caption}, nil
	}
	record, ok := cells.Record(item)
	if !ok {
		return nil, errors.New("an item must be text, a table, a figure, a map or a record")
	}
	var rows [][]table.Cell
	for _, f := range record {
		if cell, ok := cells.Of(f.Value); ok {
			rows = append(rows, []table.Cell{table.Text(f.Name), cell})
		} else if !runtime.Is[*runtime.Function](f.Value) {
			rows = append(rows, []table.Cell{table.Text(f.Name), table.Text("(not a single value)")})
		}
	}
	t, err := table.FromRows([]string{"name", "value"}, rows)
	return report.Table{Table: t, Caption: caption}, err
}
