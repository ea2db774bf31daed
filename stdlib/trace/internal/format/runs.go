package format

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
)

// run is a sequence of records found within a document of no known shape.
type run struct {
	// path names the objects that lead to it.
	path []string
	// labels are the scalars of those objects.
	labels []namedCell
	length int
	record func(i int) record
}

// findRuns returns the lists within a node whose members are rows.
func findRuns(n *markup.Node, path []string, labels []namedCell) []run {
	switch {
	case isSequence(n):
		return runsOfList(n, path, labels, nil)
	case n.Kind != markup.Object:
		return nil
	case isKeyedByTime(n):
		return []run{{path, labels, len(n.Children), func(i int) record {
			r := record{line: n.Children[i].Line}
			r.add("time", n.Children[i].Name)
			r.addMember("value", &n.Children[i], nil)
			return r
		}}}
	}
	labels = slices.Clip(append(slices.Clip(labels), labelsOf(n)...))
	header := headerOf(n)
	parallel := parallelLists(n, header)
	var runs []run
	if len(parallel) > 0 {
		runs = append(runs, zipLists(parallel, path, labels, header))
	}
	taken := map[*markup.Node]bool{header: true}
	for _, list := range parallel {
		taken[list] = true
	}
	for i := range n.Children {
		child := &n.Children[i]
		if child.Kind == markup.Scalar || taken[child] {
			continue
		}
		below := append(slices.Clip(path), child.Name)
		if isSequence(child) {
			runs = append(runs, runsOfList(child, below, labels, header)...)
		} else {
			runs = append(runs, findRuns(child, below, labels)...)
		}
	}
	return runs
}

// runsOfList tells a list of rows from a list of series, whose members hold the rows.
func runsOfList(list *markup.Node, path []string, labels []namedCell, header *markup.Node) []run {
	var inner []run
	holds := false
	for i := range list.Children {
		member := &list.Children[i]
		if isFlat(member) {
			continue
		}
		found := findRuns(member, path, labels)
		holds = holds || holdsRows(member, found)
		inner = append(inner, found...)
		if !holds && i >= surveyedRecords {
			break
		}
	}
	if holds || len(list.Children) == 0 {
		return inner
	}
	return []run{{path, labels, len(list.Children), func(i int) record {
		r := record{line: list.Children[i].Line}
		r.addMember("value", &list.Children[i], header)
		return r
	}}}
}

// holdsRows reports that a node is a series, and no row that happens to hold a list.
func holdsRows(n *markup.Node, runs []run) bool {
	timed := slices.ContainsFunc(labelsOf(n), isTimeCell)
	return slices.ContainsFunc(runs, func(r run) bool {
		return r.length > 1 && r.hasNumbers() && (!timed || slices.ContainsFunc(r.record(0).fields, isTimeCell))
	})
}

func (r run) hasNumbers() bool {
	for i := range min(r.length, surveyedRecords) {
		if slices.ContainsFunc(r.record(i).fields, func(f namedCell) bool { return field.IsNumber(f.text) || isStamp(f.text) }) {
			return true
		}
	}
	return false
}

// addMember adds a member of a list: a scalar under name, a list under a header if it fits, or an object as it is.
func (r *record) addMember(name string, n *markup.Node, header *markup.Node) {
	switch {
	case n.Kind == markup.Scalar:
		r.add(name, n.Text)
	case n.Kind == markup.List && header != nil && len(header.Children) == len(n.Children):
		for i := range n.Children {
			r.flatten(headerName(&header.Children[i]), &n.Children[i])
		}
	default:
		r.flatten("", n)
	}
}

// headerOf finds a list that names the columns of the rows beside it, as InfluxDB and pandas write.
func headerOf(n *markup.Node) *markup.Node {
	for _, name := range []string{"columns", "column_names", "fields", "header", "headers", "labels", "meta"} {
		list := n.Get(name)
		if list != nil && list.Kind == markup.List && len(list.Children) > 0 && isWord(headerName(&list.Children[0])) {
			return list
		}
	}
	return nil
}

func headerName(n *markup.Node) string {
	if n.Kind == markup.Object {
		return n.Value("name") + n.Value("text")
	}
	return n.Text
}

// parallelLists returns the lists that are the columns of one table: those as
// long as the longest list of scalars, if there are several.
func parallelLists(n, header *markup.Node) []*markup.Node {
	length := 2
	for i := range n.Children {
		if isSequence(&n.Children[i]) && isFlat(&n.Children[i]) && &n.Children[i] != header {
			length = max(length, len(n.Children[i].Children))
		}
	}
	var lists []*markup.Node
	for i := range n.Children {
		list := &n.Children[i]
		if isSequence(list) && len(list.Children) == length && list != header && isFlat(&list.Children[0]) {
			lists = append(lists, list)
		}
	}
	if len(lists) < 2 || !slices.ContainsFunc(lists, isFlat) {
		return nil
	}
	return lists
}

func zipLists(lists []*markup.Node, path []string, labels []namedCell, header *markup.Node) run {
	return run{path, labels, len(lists[0].Children), func(i int) record {
		r := record{line: lists[len(lists)-1].Children[i].Line}
		for _, list := range lists {
			r.addMember(list.Name, &list.Children[i], header)
		}
		return r
	}}
}

// labelsOf returns the scalars of an object, and those of the flat objects in it, such as its tags.
func labelsOf(n *markup.Node) []namedCell {
	const mostLabels = 100
	var r record
	for i := 0; i < len(n.Children) && n.Kind == markup.Object; i++ {
		child := &n.Children[i]
		if child.Kind != markup.List && isFlat(child) && !isSequence(child) && !isKeyedByTime(child) {
			r.flatten(child.Name, child)
		}
		if child.Kind == markup.List && isUnitName(child.Name) && len(child.Children) == 2 && child.Children[0].Has("name") {
			// Datadog lists a unit and its divisor, which may be null.
			r.add(child.Name, strings.TrimSuffix(child.Children[0].Value("name")+"/"+child.Children[1].Value("name"), "/"))
		}
	}
	return r.fields[:min(len(r.fields), mostLabels)]
}

func isFlat(n *markup.Node) bool {
	return !slices.ContainsFunc(n.Children, func(child markup.Node) bool { return child.Kind != markup.Scalar })
}

// isSequence reports a list, or an object whose keys count from 0, as pandas writes a column.
func isSequence(n *markup.Node) bool {
	return n.Kind == markup.List || len(n.Children) > 1 && n.Children[0].Name == "0" && n.Children[1].Name == "1"
}

func isKeyedByTime(n *markup.Node) bool {
	isTime := func(child markup.Node) bool { return epochCell.MatchString(child.Name) || isStamp(child.Name) }
	return len(n.Children) > 1 && isTime(n.Children[0]) && isTime(n.Children[len(n.Children)-1])
}

// epochCell is a time from 2001 to 2065, in seconds since 1970 or their thousandths, millionths or billionths.
var epochCell = regexp.MustCompile(`^[12]\d{9}(\d{3}){0,3}(\.\d*)?$`)

func isTimeCell(f namedCell) bool {
	return isStamp(f.text) || epochCell.MatchString(f.text) && mayNameTime(f.name)
}

// mayNameTime passes the names under which a large number may be a time: a size can be as large.
func mayNameTime(path string) bool {
	name := strings.ToLower(path[strings.LastIndexByte(path, '.')+1:])
	return isPlace(name) || strings.Contains(name, "time") || strings.Contains(name, "date") ||
		slices.Contains([]string{"t", "ts", "x", "clock", "epoch", "index", "key", "start"}, name)
}

// isPlace reports the name of a field that has only its place in a list.
func isPlace(name string) bool {
	_, err := strconv.Atoi(name)
	return err == nil
}
