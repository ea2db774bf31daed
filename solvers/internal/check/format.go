package check

import (
	"fmt"
	"strconv"
	"strings"
)

// maxListed is the longest list that is written in full.
const maxListed = 8

// Number formats v with six significant digits. It takes more where those would
// round it to ±0.5, ±1 or 2, at which many parameters change a model's nature:
// an ar of 0.9999999 is stationary, and one of 1 is not.
func Number(v float64) string {
	rounded := strconv.FormatFloat(v, 'g', 6, 64)
	switch rounded {
	case "0.5", "-0.5", "1", "-1", "2":
		for digits := 7; digits <= 13; digits++ {
			text := strconv.FormatFloat(v, 'g', digits, 64)
			if text != rounded {
				return text
			}
		}
	}
	return rounded
}

// List formats values as a script array, abridged if long.
func List(values []float64) string { return Join(values, Number) }

// Matrix formats rows as an array of arrays, abridged if large.
func Matrix(rows [][]float64) string { return Join(rows, List) }

// Join formats any items as a script array, abridged if long.
func Join[T any](items []T, format func(T) string) string {
	shown := items
	if len(items) > maxListed {
		shown = items[:3]
	}
	parts := make([]string, 0, len(shown)+1)
	for _, item := range shown {
		parts = append(parts, format(item))
	}
	if len(shown) < len(items) {
		parts = append(parts, fmt.Sprintf("... %d more", len(items)-len(shown)))
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

// Field is one "key: value" of a script map.
type Field struct{ Key, Value string }

// Num returns the field for a number.
func Num(key string, v float64) Field { return Field{key, Number(v)} }

// Nums returns the field for a list of numbers.
func Nums(key string, values []float64) Field { return Field{key, List(values)} }

// Map formats fields as a script map, in the order given.
func Map(fields ...Field) string {
	parts := make([]string, len(fields))
	for i, f := range fields {
		parts[i] = f.Key + ": " + f.Value
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// Call formats a call that takes one map: dist.lomax({shape: 1.5, scale: 0.5}).
func Call(function string, fields ...Field) string {
	return function + "(" + Map(fields...) + ")"
}
