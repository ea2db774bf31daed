package traffic

import (
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Needs are the capacities that some traffic was measured to need.
//
// The laws of its windows tell how often each length of window overflows a queue,
// but not how far those overflows coincide. These figures do.
type Needs struct {
	// Buffers are amounts of work, and rise from 0.
	Buffers []float64
	// Overflows are targets, and fall.
	Overflows []float64
	// Capacities[i][k] meets Overflows[k] with Buffers[i].
	Capacities [][]float64
}

// WithNeeds returns s with the capacities that it was measured to need. They
// correct what a link computes from its windows, and do not change its paths.
func (s *Multiscale) WithNeeds(needs Needs) (*Multiscale, error) {
	if err := needs.validate(s.rate); err != nil {
		return nil, err
	}
	with := *s
	with.needs = needs.clone()
	with.list = slices.DeleteFunc(slices.Clone(s.list), func(p Param) bool {
		return p.Name == "buffers" || p.Name == "overflows" || p.Name == "capacities"
	})
	with.list = append(with.list,
		Param{"buffers", with.needs.Buffers}, Param{"overflows", with.needs.Overflows}, Param{"capacities", with.needs.Capacities})
	return &with, nil
}

// Needs returns a copy of what [Multiscale.WithNeeds] was given, if it was.
func (s *Multiscale) Needs() (Needs, bool) { return s.needs.clone(), s.needs.Buffers != nil }

func (n Needs) clone() Needs {
	clone := Needs{Buffers: slices.Clone(n.Buffers), Overflows: slices.Clone(n.Overflows)}
	for _, row := range n.Capacities {
		clone.Capacities = append(clone.Capacities, slices.Clone(row))
	}
	return clone
}

func (n Needs) validate(mean float64) error {
	const mostEntries = 64
	err := check.First(
		check.Closed("the length of buffers", float64(len(n.Buffers)), 1, mostEntries),
		check.Closed("the length of overflows", float64(len(n.Overflows)), 1, mostEntries),
		check.Each("buffers", n.Buffers, func(name string, b float64) error { return check.Closed(name, b, 0, 1e100) }),
		check.Each("overflows", n.Overflows, func(name string, p float64) error { return check.Closed(name, p, 1e-12, 0.05) }))
	if err != nil {
		return err
	}
	for i, buffer := range n.Buffers {
		if i == 0 && buffer != 0 || i > 0 && buffer <= n.Buffers[i-1] {
			return fmt.Errorf("buffers is %s; it must rise from 0", check.List(n.Buffers))
		}
	}
	for k := 1; k < len(n.Overflows); k++ {
		if n.Overflows[k] >= n.Overflows[k-1] {
			return fmt.Errorf("overflows is %s; it must fall", check.List(n.Overflows))
		}
	}
	if len(n.Capacities) != len(n.Buffers) {
		return fmt.Errorf("capacities has %d rows; it must have one for each of the %d buffers", len(n.Capacities), len(n.Buffers))
	}
	for i := range n.Capacities {
		if err := n.validateRow(i, mean); err != nil {
			return err
		}
	}
	return nil
}

func (n Needs) validateRow(i int, mean float64) error {
	row, name := n.Capacities[i], fmt.Sprintf("capacities[%d]", i)
	if len(row) != len(n.Overflows) {
		return fmt.Errorf("%s has %d values; it must have one for each of the %d overflows", name, len(row), len(n.Overflows))
	}
	if err := check.Each(name, row, func(name string, c float64) error { return check.Above(name, c, mean) }); err != nil {
		return err
	}
	if !slices.IsSorted(row) {
		return fmt.Errorf("%s is %s; a rarer overflow cannot need less", name, check.List(row))
	}
	for k, capacity := range row {
		if i > 0 && capacity > n.Capacities[i-1][k] {
			return fmt.Errorf("%s[%d] is %g, up from %g; a larger buffer cannot need more", name, k, capacity, n.Capacities[i-1][k])
		}
	}
	return nil
}
