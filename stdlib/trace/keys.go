package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// A group is the rows that agree in every key, as those of one interface do.
type group struct {
	key     []string
	members []int
	// measures holds the values in each measured column.
	measures []*amounts
}

// groups sorts the rows of a table by their keys.
type groups struct {
	// list is in the order of the file.
	list    []*group
	byKey   map[string]*group
	scratch []byte
	// samples holds the sampled rows of each key that pass the filters.
	samples map[string][]sheet.Row
	// inferred reports that only names and times marked the keys.
	inferred bool
}

// keyOf joins a row's keys. The result lasts until the next call.
func (t *tableReader) keyOf(row sheet.Row, keys []*sheet.Column) []byte {
	t.scratch = t.scratch[:0]
	for _, c := range keys {
		t.scratch = append(append(t.scratch, c.Text(row)...), 0)
	}
	return t.scratch
}

func (t *tableReader) groupOf(row sheet.Row) *group {
	key := t.keyOf(row, t.keys)
	g := t.byKey[string(key)]
	if g != nil {
		return g
	}
	if t.byKey == nil {
		t.byKey = map[string]*group{}
	}
	g = &group{}
	for _, c := range t.keys {
		g.key = append(g.key, strings.Clone(c.Text(row))) // so as not to hold the whole line
	}
	t.byKey[string(key)] = g
	t.list = append(t.list, g)
	return g
}

// sampleBy returns the sampled rows that pass the filters, by their keys.
func (t *tableReader) sampleBy(keys []*sheet.Column) map[string][]sheet.Row {
	samples := map[string][]sheet.Row{}
	for _, row := range t.table.Sample {
		if t.passes(row) && !t.table.Ignorable(row) {
			key := string(t.keyOf(row, keys))
			samples[key] = append(samples[key], row)
		}
	}
	return samples
}

// begin readies a group for its values, judging by its rows in the sample or else by its first.
func (t *tableReader) begin(g *group, first sheet.Row) error {
	keys := t.keys
	if !t.split {
		keys = nil
	}
	if t.samples == nil {
		t.samples = t.sampleBy(keys)
	}
	sample := t.samples[string(t.keyOf(first, keys))]
	if sample == nil {
		sample = []sheet.Row{first}
	}
	context := t.contextOf(sample)
	for _, c := range t.measured {
		a, err := t.newAmounts(c, sample, context)
		if err != nil {
			return err
		}
		g.measures = append(g.measures, a)
	}
	return nil
}

// isKeyName recognises the columns that tell the series of a long table apart.
func isKeyName(name string) bool {
	stem := sheet.Stem(name)
	return isMetricName(name) || oneOf(stem, "interface iface if ifname ifindex ifdescr ifalias intf interfaceid interfacename port portid "+
		"portname device deviceid devicename dev host hostname hostid node nodeid nodename router switch instance instanceid link linkid "+
		"circuit site cell cellid direction dir queue skill split trunk trunkgroup itemid target vlan")
}

// isMetricName recognises the columns whose cells say what a row measures.
func isMetricName(name string) bool {
	return oneOf(sheet.Stem(name), "field metric metricname name series item key oid variable measurement channel sensor query")
}

// inferKeys takes columns with the names of keys as keys, if the rows of each keep a beat.
// Packets and flows have ports and hosts too, but come at any time, and are summed.
func (t *tableReader) inferKeys() {
	if t.clock == nil || t.needTimes || t.facts.Events || t.Repeated != "" || len(t.measured) == 0 || t.Values == "gap" {
		return
	}
	keys := slices.Clone(t.keys)
	for _, c := range t.table.Columns {
		if c.Role == sheet.Unknown && isKeyName(c.Name) && !slices.Contains(slices.Concat(t.filters, t.measured, keys), c) {
			keys = append(keys, c)
		}
	}
	if len(keys) > len(t.keys) && t.keepBeat(t.sampleBy(keys)) {
		t.inferred = len(t.keys) == 0
		t.keys = keys
	}
	if len(t.table.Columns) > 50 || t.keepBeat(t.sampleBy(t.keys)) {
		return
	}
	// The rows keep no beat as they are, so any column of a few words that gives them one is a key.
	for _, c := range t.table.Columns {
		if c.Kind != sheet.Words || c.Role != sheet.Unknown || t.spans != nil {
			continue
		}
		keys = append(slices.Clone(t.keys), c)
		samples := t.sampleBy(keys)
		if len(samples) <= len(t.table.Sample)/3 && t.keepBeat(samples) {
			t.inferred = len(t.keys) == 0
			t.keys = keys
			return
		}
	}
}

// keepBeat reports whether the rows of each key are polls: evenly spaced by a second or more, or all at one time.
func (t *tableReader) keepBeat(samples map[string][]sheet.Row) bool {
	if len(samples) == 0 {
		return true // the filters pass only later rows, which checkKeys will judge
	}
	var gaps []int64
	stamps := map[int64]bool{}
	for _, rows := range samples {
		k := t.clock.fresh()
		var previous int64
		for i, row := range rows {
			at, err := k.read(t.stamps.text(row))
			if err != nil {
				break // which reading the rows will report
			}
			if i > 0 {
				gaps = append(gaps, max(at-previous, previous-at))
			}
			previous, stamps[at] = at, true
		}
		if len(gaps) > 200 {
			break
		}
	}
	if len(gaps) == 0 {
		return len(stamps) <= len(samples)/2
	}
	slices.Sort(gaps)
	low, high := gaps[len(gaps)/5], gaps[len(gaps)*4/5]
	return low >= 1e9 && high <= low+low/2
}

// checkKeys refuses to mix the series of a table that holds several at once.
func (t *tableReader) checkKeys(a *amounts) error {
	t.unordered = len(t.list) > 1
	if len(t.list) < 2 || t.Repeated != "" || a == nil || t.times != nil && !t.overlap() {
		return nil
	}
	largest := slices.MaxFunc(t.list, func(a, b *group) int { return len(a.members) - len(b.members) })
	times := pick(t.times, largest.members)
	isCounter := t.Values == "counter" || t.Values == "" && a.counterEvidence(pick(a.values, largest.members), times) != label.Silent
	areAmounts := t.Values == "amount" || t.Values == "" && !a.isRate() && !isCounter
	if t.inferred && areAmounts {
		slices.Sort(times)
		if t.Dt != 0 || !repair.FindGrid(times, 0).Even() {
			return nil // their sum is a traffic too
		}
	}
	telling := t.tellingKeys(nil)
	var columns, names, filters []string
	for _, k := range telling {
		columns = append(columns, t.keys[k].String())
		filters = append(filters, fmt.Sprintf("%v: %q", t.keys[k], t.list[0].key[k]))
	}
	for _, g := range t.list[:min(len(t.list), 6)] {
		names = append(names, sheet.Quote(g.name(telling)))
	}
	if len(t.list) > len(names) {
		names = append(names, "...")
	}
	advice := fmt.Sprintf("pick one with where: {%s}", strings.Join(filters, ", "))
	if !t.needTimes && !isCounter && t.times != nil && t.times[t.list[0].members[0]] == t.times[t.list[1].members[0]] {
		advice += `, or add them with repeated: "sum"`
	}
	return fmt.Errorf("there are %d series, told apart by %s: %s; %s",
		len(t.list), strings.Join(columns, " and "), strings.Join(names, ", "), advice)
}

// overlap reports whether two groups cover the same time, unlike an interface before and after a change of name.
func (t *tableReader) overlap() bool {
	var periods [][2]int64
	for _, g := range t.list {
		times := pick(t.times, g.members)
		periods = append(periods, [2]int64{slices.Min(times), slices.Max(times)})
	}
	slices.SortFunc(periods, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
	for i := 1; i < len(periods); i++ {
		if periods[i][0] <= periods[i-1][1] {
			return true
		}
	}
	return false
}

// tellingKeys returns the indices of the fewest keys that tell the groups apart, always with the one given.
func (t *tableReader) tellingKeys(always *sheet.Column) []int {
	var kept []int
	for k := range t.keys {
		kept = append(kept, k)
	}
	for k, c := range slices.Backward(t.keys) {
		others := slices.DeleteFunc(slices.Clone(kept), func(j int) bool { return j == k })
		names := map[string]bool{}
		for _, g := range t.list {
			names[strings.Join(pick(g.key, others), "\x00")] = true
		}
		if c != always && len(names) == len(t.list) {
			kept = others
		}
	}
	return kept
}

func (g *group) name(keys []int) string { return strings.Join(pick(g.key, keys), " ") }
