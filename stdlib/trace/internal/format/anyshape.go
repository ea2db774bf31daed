package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// readAnyShape finds the rows of JSON or XML that no known tool wrote. They are
// the documents themselves, or the longest lists within them.
func readAnyShape(d *documents) (*sheet.Table, error) {
	if d.first.Name == "Workbook" {
		return nil, errors.New("this is a spreadsheet in Excel's old XML; save it as .xlsx or CSV")
	}
	runs := findRuns(d.first, nil, nil)
	isSeries := holdsRows(d.first, runs) && (d.alone || d.first.Kind != markup.List || !isFlat(d.first))
	if !isSeries && !(d.alone && slices.ContainsFunc(runs, func(r run) bool { return r.length > 1 })) {
		return withTimes(tabulate(sheet.Facts{Format: d.syntax}, recordsOf(d.next), plainColumn))
	}
	runs = nil
	var memory budget.Budget
	err := d.each(func(n *markup.Node) error {
		runs = append(runs, findRuns(n, nil, nil)...)
		return memory.Spend(d.ctx, weigh(n))
	})
	if err != nil {
		return nil, err
	}
	runs = chooseRuns(d, runs)
	if len(runs) == 0 {
		return nil, fmt.Errorf("the %s holds no list of numbers", d.syntax)
	}
	return tabulateRuns(d, runs)
}

// weigh returns about the bytes that a tree takes.
func weigh(n *markup.Node) int {
	bytes := 100 + len(n.Text)
	for i := range n.Children {
		bytes += weigh(&n.Children[i])
	}
	return bytes
}

// chooseRuns keeps the runs of numbers with the same fields that have most rows between them.
func chooseRuns(d *documents, runs []run) []run {
	runs = slices.DeleteFunc(runs, func(r run) bool { return !r.hasNumbers() })
	rows := map[string]int{}
	best := ""
	for _, r := range runs {
		rows[r.signature()] += r.length
		if rows[r.signature()] > rows[best] {
			best = r.signature()
		}
	}
	warned := false
	return slices.DeleteFunc(runs, func(r run) bool {
		other := r.signature() != best
		if other && r.length > 2 && !warned {
			d.Warn("the list %q at line %d has other fields than the longest, and was not read",
				strings.Join(r.path, "."), r.record(0).line)
			warned = true
		}
		return other
	})
}

func (r run) signature() string {
	var names []string
	for _, f := range r.record(0).fields {
		names = append(names, f.name)
	}
	slices.Sort(names)
	return strings.Join(names, "\x00")
}

// identifier matches the names of numbers that tell series apart, as a page's number or a total does not.
var identifier = regexp.MustCompile(`(?i)(id|index|port|vlan|interface|name|unit)$`)

// seriesKeys returns, for each run, the labels and the part of its path in which the runs differ.
func seriesKeys(runs []run) [][]namedCell {
	keys := make([][]namedCell, len(runs))
	differs := map[string]bool{}
	for i, r := range runs {
		keys[i] = append(keys[i], namedCell{"series", distinctPath(r.path, runs[0].path, runs[len(runs)-1].path)})
		for _, label := range r.labels {
			if isWord(label.text) || identifier.MatchString(label.name) {
				keys[i] = append(keys[i], label)
			}
		}
		for _, key := range keys[i] {
			differs[key.name] = differs[key.name] || !slices.Contains(keys[0], key)
		}
	}
	for i := range keys {
		keys[i] = slices.DeleteFunc(keys[i], func(key namedCell) bool { return !differs[key.name] && !isUnitName(key.name) })
	}
	return keys
}

// distinctPath drops the steps of a path that two others share with it.
func distinctPath(path, first, last []string) string {
	var steps []string
	for i, step := range path {
		if i >= len(first) || i >= len(last) || step != first[i] || step != last[i] {
			steps = append(steps, step)
		}
	}
	return strings.Join(steps, ".")
}

func isUnitName(name string) bool {
	return strings.EqualFold(name, "unit") || strings.EqualFold(name, "units")
}

func tabulateRuns(d *documents, runs []run) (*sheet.Table, error) {
	keys := seriesKeys(runs)
	own := map[string]bool{}
	for _, f := range runs[0].record(0).fields {
		own[f.name] = true
	}
	// A label gives way to a field of the same name.
	keyName := func(name string) string {
		if own[name] {
			return "series." + name
		}
		return name
	}
	isKey := map[string]bool{}
	for _, key := range slices.Concat(keys...) {
		isKey[keyName(key.name)] = !isUnitName(key.name)
	}
	current, row := 0, 0
	next := func() (record, error) {
		if current == len(runs) {
			return record{}, io.EOF
		}
		r := runs[current].record(row)
		for _, key := range keys[current] {
			r.add(keyName(key.name), key.text)
		}
		row++
		if row == runs[current].length {
			current, row = current+1, 0
		}
		return r, nil
	}
	t, err := withTimes(tabulate(sheet.Facts{Format: d.syntax}, next, func(name string) sheet.Column {
		if isKey[name] {
			return keyColumn(name)
		}
		return plainColumn(name)
	}))
	if err != nil {
		return nil, err
	}
	for _, c := range headed(t, "value", "values") {
		c.Note = commonTitle(runs)
	}
	warnOfUnusedStep(d, t, runs[0])
	return t, nil
}

// commonTitle returns what all runs are called, which may tell their unit, as "in_bps" does.
func commonTitle(runs []run) string {
	title := func(r run) string {
		for _, label := range slices.Backward(r.labels) {
			if slices.Contains([]string{"name", "label", "metric", "target", "metric.__name__"}, strings.ToLower(label.name)) {
				return label.text
			}
		}
		return strings.Join(r.path, " ")
	}
	if slices.ContainsFunc(runs, func(r run) bool { return title(r) != title(runs[0]) }) {
		return ""
	}
	return title(runs[0])
}

var stepName = regexp.MustCompile(`(?i)(^|[._])(step|interval|period|resolution|dt)`)

// warnOfUnusedStep points at a step beside bare values. Its unit is unknown, so it cannot be taken.
func warnOfUnusedStep(d *documents, t *sheet.Table, r run) {
	i := slices.IndexFunc(r.labels, func(label namedCell) bool { return stepName.MatchString(label.name) })
	if i >= 0 && len(r.record(0).fields) == 1 && t.Columns[0].Kind == sheet.Numbers {
		d.Warn("the values have no times, and %s is %s in an unknown unit; a slot is 1 s unless dt gives its length",
			r.labels[i].name, r.labels[i].text)
	}
}

// withTimes marks a column of epochs whose name would not tell, names the members of
// pairs, and adds what a vendor knows.
func withTimes(t *sheet.Table, err error) (*sheet.Table, error) {
	if err != nil {
		return nil, err
	}
	var times *sheet.Column
	fewest := len(t.Sample) + 1
	for _, c := range t.Columns {
		steps := epochSteps(t, c)
		if c.Role == sheet.Unknown && mayNameTime(c.Name) && steps > 0 && steps < fewest {
			times, fewest = c, steps
		}
	}
	stamped := slices.IndexFunc(t.Columns, func(c *sheet.Column) bool { return c.Kind == sheet.Stamps })
	if stamped >= 0 {
		times = t.Columns[stamped]
	} else if times != nil {
		times.Role = sheet.Time
	}
	if times != nil && isPlace(times.Name) {
		times.Name = "time"
	}
	unnamed := slices.DeleteFunc(slices.Clone(t.Columns), func(c *sheet.Column) bool { return !isPlace(cmp.Or(c.Name, "0")) })
	if len(unnamed) == 1 {
		unnamed[0].Name = "value"
	}
	return withVendor(t, nil)
}

// epochSteps counts the different gaps in a column of epochs, which are fewer for
// times than for a counter of their size. It is 0 for any other column.
func epochSteps(t *sheet.Table, c *sheet.Column) int {
	steps := map[float64]bool{}
	previous := 0.0
	for i, row := range t.Sample {
		if !epochCell.MatchString(c.Text(row)) {
			return 0
		}
		x, _ := numberIn(c.Text(row))
		if i > 0 && x != previous {
			steps[x-previous] = true
		}
		previous = x
	}
	return len(steps)
}
