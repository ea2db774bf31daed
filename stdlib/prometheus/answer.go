package prometheus

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
)

// Answer is the result of a range query.
type Answer struct {
	Query  string
	Range  Range
	Series []Series
}

// JSON writes the answer as the package trace reads it: a line for each series in
// the form of Prometheus' API, with the query, which tells the unit, and the step.
// The same data always gives the same bytes.
func (a Answer) JSON() []byte {
	query, _ := json.Marshal(a.Query) // text and maps of text cannot fail
	var b []byte
	for _, s := range a.Series {
		labels := []byte("{}")
		if len(s.Labels) > 0 {
			labels, _ = json.Marshal(s.Labels)
		}
		b = fmt.Appendf(b, `{"query":%s,"step":%s,"metric":%s,"values":[`, query, seconds(a.Range.Step.Milliseconds()), labels)
		for i, sample := range s.Samples {
			if i > 0 {
				b = append(b, ',')
			}
			b = append(append(append(b, '['), seconds(sample.At)...), `,"`...)
			b = append(strconv.AppendFloat(b, sample.Value, 'f', -1, 64), `"]`...)
		}
		b = append(b, "]}\n"...)
	}
	return b
}

// Slot returns the seconds that a slot should last: the step, or the usual time
// between scrapes where that is longer. It is 0 if all samples lie on the steps.
func (a Answer) Slot() float64 {
	from, step := a.Range.From.UnixMilli(), a.Range.Step.Milliseconds()
	slot, onSteps := step, true
	for _, s := range a.Series {
		var gaps []int64
		for i := 1; i < len(s.Samples); i++ {
			gaps = append(gaps, s.Samples[i].At-s.Samples[i-1].At)
			onSteps = onSteps && gaps[i-1]%step == 0 && (s.Samples[i].At-from)%step == 0
		}
		slices.Sort(gaps)
		// The median of uneven scrapes may exceed the step, but their lower quartile only if it is too short.
		if len(gaps) > 0 && gaps[len(gaps)/4] > step+step/10 {
			slot = max(slot, (gaps[len(gaps)/2]+500)/1000*1000)
		}
	}
	if onSteps && slot == step {
		return 0
	}
	return float64(slot) / 1000
}
