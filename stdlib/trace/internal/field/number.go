package field

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/tscript/tscript/stdlib/units"
)

// Clean trims a cell, and folds the spaces, signs and digits that typesetting
// and input methods substitute. Text that is not UTF-8 is taken to be in a code page of Windows.
func Clean(cell string) string {
	if IsASCII(cell) {
		return strings.TrimSpace(cell)
	}
	if !utf8.ValidString(cell) {
		cell = fromCodePage(cell)
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '\ufeff' || r == '\u200b' || r == '\u200e':
			return -1
		case unicode.IsSpace(r):
			return ' '
		case r == '−':
			return '-'
		case r == '’':
			return '\''
		case r >= '！' && r <= '～':
			return r - '！' + '!'
		}
		return r
	}, cell))
}

// fromCodePage decodes Windows-1252, or the Cyrillic Windows-1251 if that shows a unit. Every byte decodes in both.
func fromCodePage(cell string) string {
	cyrillic, _ := charmap.Windows1251.NewDecoder().String(cell)
	if LatinUnits(cyrillic) != cyrillic {
		return cyrillic
	}
	western, _ := charmap.Windows1252.NewDecoder().String(cell)
	return western
}

// IsASCII reports text that [Clean] would only trim.
func IsASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// Missing reports whether a cell is one of the usual marks for no value.
func Missing(cell string) bool {
	if cell != "" && isDigit(cell[0]) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "#n/a", "#div/0!", "<na>", "nan", "-nan", "null", "none", "nil", "undefined", "no data", "unknown", "unkn",
		"-", "--", "–", "—", "?", `\n`:
		return true
	}
	return false
}

// Split cuts a cell such as "1,234.5 Mb/s" into its figure and its suffix, in Latin letters.
func Split(cell string) (figure, suffix string) {
	end := len(cell) - len(strings.TrimLeft(cell, "0123456789+-.,' eE"))
	end = len(strings.TrimRight(cell[:end], " eE"))
	return cell[:end], LatinUnits(strings.TrimSpace(cell[end:]))
}

// Plain rewrites a figure whose decimal mark is mark in the form that [Scan]
// reads. It fails unless any other marks stand between groups of three digits,
// or as in India's 12,34,567.
func Plain(figure string, mark byte) ([]byte, bool) {
	plain := make([]byte, 0, len(figure))
	run, grouped, whole := 0, byte(0), true
	for i := range len(figure) {
		c := figure[i]
		switch {
		case isDigit(c):
			run++
		case c != mark && strings.IndexByte(".,' ", c) >= 0:
			leads := grouped == 0 && run >= 1 && run <= 3 && figure[i-run] != '0'
			if !whole || !leads && (grouped != c || run != 3 && !isLakh(figure)) {
				return nil, false
			}
			run, grouped = 0, c
			continue
		case i > 0 || c == mark:
			if whole && grouped != 0 && run != 3 {
				return nil, false
			}
			whole = false
			if c == mark {
				c = '.'
			}
		}
		plain = append(plain, c)
	}
	_, end := Scan(plain, 0)
	return plain, end > 0 && end == len(plain) && (!whole || grouped == 0 || run == 3)
}

// isLakh reports commas between groups of two digits, and one of three at the end.
func isLakh(figure string) bool {
	whole, _, _ := strings.Cut(strings.TrimLeft(figure, "+-"), ".")
	groups := strings.Split(whole, ",")
	last := len(groups) - 1
	return last > 1 && len(groups[0]) <= 2 && len(groups[last]) == 3 &&
		!slices.ContainsFunc(groups[1:last], func(group string) bool { return len(group) != 2 })
}

// Multiplier returns the factor of a bare prefix, as in "1.2 K", or 0.
func Multiplier(suffix string) float64 {
	switch suffix {
	case "k", "K":
		return 1e3
	case "M", "Mil":
		return 1e6
	case "G", "Bil":
		return 1e9
	case "T":
		return 1e12
	}
	return 0
}

// IsUnit reports whether text names a unit.
func IsUnit(text string) bool {
	_, err := units.Lookup(LatinUnits(text))
	return err == nil
}

// IsNumber reports whether a cell is a number under either decimal mark, with
// or without a unit.
func IsNumber(cell string) bool {
	figure, suffix := Split(cell)
	if figure == "" || suffix != "" && suffix != "%" && Multiplier(suffix) == 0 && (suffix[0] < 'A' || !IsUnit(suffix)) {
		return false
	}
	_, ok := Plain(figure, '.')
	if !ok {
		_, ok = Plain(figure, ',')
	}
	return ok
}

func isDigit(c byte) bool { return c-'0' <= 9 }
