package trace

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// Labelled is one of the series of a file.
type Labelled struct {
	Name   string
	Series series.Series
}

// All reads every series of the file at path in one pass, each as [Series] would.
//
// There is a series for each value in the column by, or with the zero Column for
// each column of values. Where a value has several such columns and o names none,
// each gives a series, named as in "eth0 in". A series that cannot be read is left
// out with a warning, unless none can. For a capture, by names a key of its packets.
func All(ctx context.Context, path string, by Column, o Options) ([]Labelled, error) {
	return read(ctx, path, o, func(r *reading) ([]Labelled, error) {
		if r.isCapture() {
			all, err := r.allCapture(by.name)
			for i := range all {
				all[i].Series.Reading = r.account()
			}
			return all, err
		}
		if o.Values == "gap" {
			return nil, errors.New("gaps between events make one series; read it alone")
		}
		t := &tableReader{reading: r, split: true, by: by}
		if err := t.read(); err != nil {
			return nil, err
		}
		return t.allSeries()
	})
}

// A part is one series of a table: the values of a group in a column, or nil to count its rows.
type part struct {
	name   string
	group  *group
	values *amounts
}

func (t *tableReader) parts() []part {
	list := t.list
	if len(t.keys) == 0 {
		list = []*group{&t.whole}
	}
	var by *sheet.Column
	if t.by.set {
		by = t.keys[0]
	}
	telling := t.tellingKeys(by)
	if len(telling) == 0 && t.table.Declared && len(t.keys) > 0 && len(t.measured) == 1 {
		telling = []int{0}
	}
	var parts []part
	taken := names{}
	for _, g := range list {
		name := g.name(telling)
		if len(g.measures) == 0 {
			parts = append(parts, part{taken.unique(name, "count"), g, nil})
		}
		for _, a := range g.measures {
			full := name
			if len(g.measures) > 1 || len(telling) == 0 {
				full = strings.TrimSpace(name + " " + columnName(a.column))
			}
			parts = append(parts, part{taken.unique(full, "(empty)"), g, a})
		}
	}
	return parts
}

func columnName(c *sheet.Column) string {
	if c.Name == "" {
		return c.String()
	}
	return c.Name
}

// names counts the uses of each name.
type names map[string]int

// unique returns name, or blank if that is empty, with a number if it has been used.
func (n names) unique(name, blank string) string {
	if name == "" {
		name = blank
	}
	base := name
	for n[name] > 0 {
		n[base]++
		name = fmt.Sprintf("%s (%d)", base, n[base])
	}
	n[name]++
	return name
}

// maxWarned is how many series of a file may raise warnings. The rest keep theirs in their Reading.
const maxWarned = 3

func (t *tableReader) allSeries() ([]Labelled, error) {
	parts := t.parts()
	t.shareCounters(parts)
	var all []Labelled
	var failed []string
	var firstFailure error
	warned, slots := 0, 0
	for i, p := range parts {
		job.Progress(t.ctx, "making series", float64(i)/float64(len(parts)))
		r := t.readingOf(p)
		r.muted = warned >= maxWarned
		s, err := r.seriesOf(p.values)
		slots += len(s.Values)
		if err := errors.Join(t.ctx.Err(), r.refused, job.Reserve(t.ctx, float64(slots))); err != nil {
			return nil, err
		}
		if r.warned {
			warned++
		}
		if err == nil {
			all = append(all, Labelled{p.name, s})
			continue
		}
		if failed == nil {
			firstFailure = fmt.Errorf("in series %s, %w", sheet.Quote(p.name), err)
		}
		failed = append(failed, sheet.Quote(p.name))
	}
	if len(all) == 0 {
		return nil, firstFailure
	}
	if warned > maxWarned {
		t.warn("%d more series have warnings, which the reading of each holds", warned-maxWarned)
	}
	if failed != nil {
		t.warn("left out %d of %d series (%.200s); %v", len(failed), len(parts), strings.Join(failed, ", "), firstFailure)
	}
	return all, nil
}

// readingOf returns a reading that holds the rows of one series.
func (t *tableReader) readingOf(p part) *reading {
	r := *t.reading
	r.name += ", series " + sheet.Quote(p.name)
	r.how, r.doubts, r.warned = slices.Clone(r.how), nil, false
	if len(t.keys) > 0 {
		r.keep(p.group.members)
	} else {
		r.times, r.lengths = slices.Clone(r.times), slices.Clone(r.lengths)
	}
	return &r
}

func (r *reading) seriesOf(values *amounts) (series.Series, error) {
	if err := r.adopt(values); err != nil {
		return series.Series{}, err
	}
	return r.finishSeries(r.slots())
}

// shareCounters marks as counters the values that never fall, such as an idle
// interface's, where most of the series that move are evidently counters.
func (t *tableReader) shareCounters(parts []part) {
	if t.Values != "" || t.clock == nil {
		return
	}
	lead := 0
	for _, p := range parts {
		if p.values == nil || p.values.isRate() || isConstant(p.values.values) {
			continue
		}
		times := t.times
		if len(t.keys) > 0 {
			times = pick(times, p.group.members)
		}
		if p.values.counterEvidence(p.values.values, times) == label.Silent {
			lead--
		} else {
			lead++
		}
	}
	for _, p := range parts {
		if p.values != nil && lead > 0 {
			p.values.amongCounters = true
		}
	}
}

func isConstant(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != values[0] })
}
