package sheet

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// survey returns the kind of each cell of a typical row of data: one of the
// width that holds most numbers and times, or any row if they are ragged.
func survey(rows []Row, ragged bool) []Kind {
	weights, width := map[int]int{}, 0
	rows = slices.DeleteFunc(slices.Clone(rows), func(row Row) bool {
		n, data := len(row.Cells), countData(row.Cells)
		if row.Comment || data == 0 {
			return true
		}
		weights[n] += data
		if weights[n] > weights[width] && !ragged || ragged && n > width {
			width = n
		}
		return false
	})
	var counts [][Stamps + 1]int
	for _, row := range rows {
		if !ragged && len(row.Cells) != width && weights[width] > 2*weights[len(row.Cells)] {
			continue
		}
		for i, cell := range trimmed(row.Cells) {
			if i == len(counts) {
				counts = append(counts, [Stamps + 1]int{})
			}
			counts[i][kindOf(cell)]++
		}
	}
	kinds := make([]Kind, min(width, len(counts)))
	for i := range kinds {
		most := 1
		for k := Words; k <= Stamps; k++ {
			if counts[i][k] >= most {
				kinds[i], most = k, counts[i][k]
			}
		}
	}
	return kinds
}

// dataStart returns the index of the first row of data, or -1. Damaged rows at
// the top count as data, so that they are reported and not lost as titles.
func dataStart(rows []Row, kinds []Kind) int {
	start := slices.IndexFunc(rows, func(row Row) bool {
		good, bad, _ := match(row, kinds)
		return row.hasCells() && good > 0 && bad == 0
	})
	for i := start - 1; i >= 0; i-- {
		if !rows[i].hasCells() {
			continue
		}
		good, bad, near := match(rows[i], kinds)
		if good == 0 && near == 0 && bad > 0 || isNumberedHeader(rows[i].Cells) {
			break
		}
		start = i
	}
	if start >= 0 && isNumberedHeader(rows[start].Cells) && start+1 < len(rows) {
		start++
	}
	return start
}

// match counts the cells of a row that are of their column's kind, those that
// are not, and those among the latter that start like a number.
func match(row Row, kinds []Kind) (good, bad, near int) {
	for i, want := range kinds {
		if want <= Words {
			continue
		}
		if i >= len(row.Cells) {
			bad++
			continue
		}
		switch cell := row.Cells[i]; kindOf(cell) {
		case want:
			good++
		case Empty:
			if cell == "" && len(row.Cells) > 1 && good == 0 {
				bad++
			}
		default:
			bad++
			if isDamagedNumber(cell) {
				near++
			}
		}
	}
	return good, bad, near
}

// isDamagedNumber recognises 12x, inf and #VALUE!.
func isDamagedNumber(cell string) bool {
	figure, suffix := field.Split(cell)
	return strings.ContainsAny(figure, "0123456789") && len(suffix) < 3 ||
		strings.EqualFold(suffix, "inf") || strings.EqualFold(suffix, "infinity") || strings.HasPrefix(cell, "#") &&
		strings.ContainsAny(cell, "!?")
}

// isNumberedHeader recognises ",0,1", which pandas writes over unnamed columns.
func isNumberedHeader(cells []string) bool {
	for i, cell := range cells[min(1, len(cells)):] {
		if cell != fmt.Sprint(i) {
			return false
		}
	}
	return len(cells) > 1 && cells[0] == ""
}
