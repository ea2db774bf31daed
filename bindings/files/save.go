package files

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/atomicfile"
	"github.com/tscript/tscript/stdlib/table"
	"github.com/tscript/tscript/stdlib/table/xlsx"
)

func savePath(formats ...string) runtime.Param {
	return runtime.Param{Name: "path", Kind: runtime.Text,
		Help: "The file, ending in " + endings(formats) + ". A relative path lies under the run's output folder."}
}

func endings(formats []string) string {
	last := len(formats) - 1
	if last == 0 {
		return "." + formats[0]
	}
	return "." + strings.Join(formats[:last], ", .") + " or ." + formats[last]
}

// save writes the call's path in the format that its ending names, and returns
// where the file went. Folders are made for a relative path only.
func save(c *runtime.Call, formats []string, write func(ctx context.Context, w io.Writer, format string) error) (any, error) {
	name := c.Text("path")
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
	if !slices.Contains(formats, format) {
		return nil, fmt.Errorf("path is %q; it must end in %s", name, endings(formats))
	}
	ctx := bind.Context(c)
	path := provenance.From(ctx).Destination(name)
	put := func() error {
		if !filepath.IsAbs(name) {
			if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
				return atomicfile.Explain(path, err)
			}
		}
		return replaceFile(ctx, path, func(w io.Writer) error { return write(ctx, w, format) })
	}
	store := provenance.StoreOf(ctx)
	if store != nil {
		return path, store.Write(ctx, name, put)
	}
	return path, put()
}

func tableSave() runtime.Func {
	formats := []string{"csv", "json", "md", "xlsx", "tex"}
	return runtime.Func{
		Name: "save",
		Help: "Writes the table as CSV, JSON, Markdown, an Excel workbook or LaTeX, and gives the file's path. " +
			"Unless the options round them, numbers keep every digit, and six in LaTeX.",
		Example: `table.of({load: [5, 8], blocking: [0.0183846, 0.121661]}).save("losses.xlsx", {decimals: 3})`,
		Params:  []runtime.Param{savePath(formats...), cells.RoundingOptions()},
		Returns: runtime.Text,
		Run: func(c *runtime.Call) (any, error) {
			t, err := cells.Round(c, bind.Self[*table.Table](c))
			if err != nil {
				return nil, err
			}
			return save(c, formats, func(ctx context.Context, w io.Writer, format string) error {
				switch format {
				case "csv":
					return t.WriteCSV(ctx, w)
				case "json":
					return t.WriteJSON(ctx, w)
				case "xlsx":
					return xlsx.Write(ctx, w, t)
				case "tex":
					return t.WriteLaTeX(ctx, w)
				default:
					return t.WriteMarkdown(ctx, w)
				}
			})
		},
	}
}
