package sheet

import (
	"archive/zip"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/tscript/tscript/solvers/job"
)

// partInMemory is the size above which the library unpacks a part to a temporary file.
const partInMemory = 4 << 20

// parts is the archive of a workbook (ECMA-376, part 2). The library takes a bad
// checksum or broken XML for the end of a sheet, so the parts are checked here first.
type parts struct {
	ctx   context.Context
	files map[string]*zip.File
	// sheets gives the part of each sheet's name.
	sheets map[string]string
}

func openParts(ctx context.Context, archive *io.SectionReader) (*parts, error) {
	z, err := zip.NewReader(archive, archive.Size())
	if err != nil {
		return nil, damage(err)
	}
	p := &parts{ctx: ctx, files: map[string]*zip.File{}, sheets: map[string]string{}}
	held := float64(archive.Size())
	for _, f := range z.File {
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		p.files[name] = f
		size := float64(f.UncompressedSize64)
		if strings.HasPrefix(name, "xl/worksheets/sheet") {
			size = min(size, partInMemory)
		}
		held += 2 * size
	}
	if err := job.Reserve(ctx, held/8); err != nil {
		return nil, err
	}
	for _, f := range z.File {
		if err := p.verify(f); err != nil {
			return nil, err
		}
	}
	return p, p.findSheets()
}

func damage(err error) error { return fmt.Errorf("the workbook is damaged: %w", err) }

// verify reads a part to its end, where its checksum is tested.
func (p *parts) verify(f *zip.File) error {
	r, err := f.Open()
	for err == nil && p.ctx.Err() == nil {
		_, err = io.CopyN(io.Discard, r, 1<<20)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return damage(fmt.Errorf("in %s, %w", f.Name, err))
	}
	return p.ctx.Err()
}

// walk calls visit with each element of a part, which must be well formed.
func (p *parts) walk(name string, visit func(xml.StartElement) error) error {
	f := p.files[strings.ToLower(name)]
	if f == nil {
		return damage(fmt.Errorf("it lacks %s", name))
	}
	r, err := f.Open()
	if err != nil {
		return damage(err)
	}
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(charset string, r io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(charset)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(r), nil
	}
	for n := 0; n%4096 != 0 || p.ctx.Err() == nil; n++ {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damage(fmt.Errorf("in %s, %w", name, err))
		}
		element, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		if err := visit(element); err != nil {
			return err
		}
	}
	return p.ctx.Err()
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// findSheets follows the workbook's links, and checks the parts that all sheets share.
func (p *parts) findSheets() error {
	targets := map[string]string{}
	err := p.walk("xl/_rels/workbook.xml.rels", func(e xml.StartElement) error {
		target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		targets[attribute(e, "Id")] = target
		exists := p.files[strings.ToLower(target)] != nil
		switch kind := path.Base(attribute(e, "Type")); {
		case kind == "styles", kind == "sharedStrings" && exists:
			return p.walk(target, func(xml.StartElement) error { return nil })
		case kind == "worksheet" && !exists:
			return damage(fmt.Errorf("it lacks %s", target))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return p.walk("xl/workbook.xml", func(e xml.StartElement) error {
		if e.Name.Local == "sheet" {
			p.sheets[attribute(e, "name")] = targets[attribute(e, "id")]
		}
		return nil
	})
}

// sheetLayout is what a sheet says beyond the values of its cells.
type sheetLayout struct {
	// shows gives, for each column from 0, the rows at which the display of its numbers changes.
	shows map[int][]run
	// merges are the merged cells that span rows, by their first row.
	merges []merge
}

type run struct {
	row  int
	show display
}

type merge struct{ column, top, bottom int }

// layout checks a sheet, and finds its merged cells and how its numbers are shown.
func (p *parts) layout(sheet string, displayOf func(style int) display) (sheetLayout, error) {
	l := sheetLayout{shows: map[int][]run{}}
	hasStrings := p.files["xl/sharedstrings.xml"] != nil
	row, column, held := 0, 0, 0
	err := p.walk(p.sheets[sheet], func(e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "row":
			number, _ := strconv.Atoi(attribute(e, "r"))
			row, column = max(row+1, number), 0
		case "c":
			column++
			name := attribute(e, "r")
			if name != "" {
				column, _, err = excelize.CellNameToCoordinates(name)
			}
			if attribute(e, "t") == "s" && !hasStrings {
				err = errors.New("it lacks the text of its cells")
			}
			style, _ := strconv.Atoi(attribute(e, "s"))
			show := displayOf(style)
			if attribute(e, "t") == "b" {
				show = asTruth
			}
			held += l.show(column-1, run{row, show})
		case "mergeCell":
			err = l.merge(attribute(e, "ref"))
			held++
		}
		if err != nil {
			return damage(err)
		}
		if held%4096 == 4095 {
			return job.Reserve(p.ctx, 6*float64(held))
		}
		return nil
	})
	slices.SortFunc(l.merges, func(a, b merge) int { return a.top - b.top })
	return l, err
}

// show records how a cell is shown, and returns the number of runs that this adds.
func (l *sheetLayout) show(column int, cell run) int {
	runs := l.shows[column]
	if len(runs) > 0 && runs[len(runs)-1].show == cell.show {
		return 0
	}
	l.shows[column] = append(runs, cell)
	return 1
}

// merge records a range such as A2:A11.
func (l *sheetLayout) merge(cells string) error {
	first, last, isRange := strings.Cut(cells, ":")
	if !isRange {
		return nil
	}
	column, top, errFirst := excelize.CellNameToCoordinates(first)
	_, bottom, errLast := excelize.CellNameToCoordinates(last)
	if bottom > top {
		l.merges = append(l.merges, merge{column - 1, top, bottom})
	}
	return errors.Join(errFirst, errLast)
}

// displayAt returns how a cell is shown. Rows must be asked for in order.
func (l *sheetLayout) displayAt(column, row int) display {
	runs := l.shows[column]
	for len(runs) > 1 && runs[1].row <= row {
		runs = runs[1:]
		l.shows[column] = runs
	}
	if len(runs) == 0 {
		return asNumber
	}
	return runs[0].show
}
