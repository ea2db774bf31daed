package table

import (
	"fmt"
	"slices"
)

// FromPoints returns the table of a sweep: for each point, where it lies and then its result.
// A field of the results that has the name of a coordinate is left out if it only repeats
// the coordinate, and otherwise gets "result_" in front.
func FromPoints(at, results [][]Field) (*Table, error) {
	if len(at) != len(results) {
		return nil, fmt.Errorf("there are %d results for %d points", len(results), len(at))
	}
	coordinate := func(i int, name string) int {
		return slices.IndexFunc(at[i], func(f Field) bool { return f.Name == name })
	}
	differs := map[string]bool{}
	for i, result := range results {
		for _, f := range result {
			j := coordinate(i, f.Name)
			if j >= 0 && !repeats(f.Cell, at[i][j].Cell) {
				differs[f.Name] = true
			}
		}
	}
	rows := make([][]Field, len(at))
	for i, result := range results {
		rows[i] = slices.Clone(at[i])
		for _, f := range result {
			if differs[f.Name] {
				f.Name = "result_" + f.Name
			}
			if coordinate(i, f.Name) < 0 {
				rows[i] = append(rows[i], f)
			}
		}
	}
	return FromRecords(rows)
}

// repeats reports whether a says no more than b. An estimate is equal to its value, but says more.
func repeats(a, b Cell) bool {
	return a.number.Value == b.number.Value && a.String() == b.String()
}
