// Package suggest finds the name that a user probably meant.
package suggest

import (
	"fmt"
	"strings"
)

// maxListed is the most names that an error lists when none is near.
const maxListed = 24

// Hint returns the end of an error about an unknown name: the nearest of
// names, or all of them if none is near and they are few.
func Hint(name string, names []string) string {
	near := Nearest(name, names)
	if near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	if len(names) == 0 || len(names) > maxListed {
		return ""
	}
	return "; choose from " + strings.Join(names, ", ")
}

// Nearest returns the first of the names closest to name, or "" if all are far.
func Nearest(name string, names []string) string {
	name = strings.ToLower(name)
	best, least := "", (len(name)+1)/3+1
	if len(name) > 64 {
		return ""
	}
	for _, candidate := range names {
		lower := strings.ToLower(candidate)
		d := distance(name, lower)
		if d < least {
			best, least = candidate, d
		}
	}
	if best != "" || len(name) < 3 {
		return best
	}
	for _, candidate := range names {
		if strings.HasPrefix(candidate, name) || len(candidate) > 2 && strings.HasPrefix(name, candidate) {
			return candidate
		}
	}
	return ""
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range len(b) {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
