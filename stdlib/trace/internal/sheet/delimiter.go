package sheet

import (
	"slices"
	"strings"
)

// findDelimiter returns the delimiter under which most lines of head yield
// numbers or times. Lines vote, so that titles and notes do not decide.
func findDelimiter(head string, decimalComma bool) byte {
	lines := strings.FieldsFunc(head, func(r rune) bool { return r == '\n' || r == '\r' })
	lines = slices.DeleteFunc(lines, isComment)
	const candidates = "\t;|, "
	var votes [len(candidates)]int
	for _, line := range lines[:min(len(lines), 200)] {
		d := vote(line, decimalComma)
		if d != 0 {
			votes[strings.IndexByte(candidates, d)]++
		}
	}
	most := slices.Max(votes[:])
	if most > 0 {
		return candidates[slices.Index(votes[:], most)]
	}
	// No line holds data, as in a table of words or under a very long header.
	best, most := byte('\t'), 0
	if len(head) > 1<<16 && len(lines) <= 1 {
		best = ' '
	}
	for _, d := range []byte("\t;|,") {
		n := strings.Count(head, string(rune(d)))
		if n > most && n >= len(lines) && (d != ',' || !decimalComma) {
			best, most = d, n
		}
	}
	return best
}

// vote returns the delimiter that a line suggests, or 0 if it holds no data.
func vote(line string, decimalComma bool) byte {
	words, _ := split(line, ' ')
	onlyData := len(words) > 1 && countData(words) == len(words)
	for _, d := range []byte("\t;|,") {
		cells, _ := split(line, d)
		n := countData(cells)
		switch {
		case len(cells) < 2 || n == 0:
		case d == ',' && decimalComma && !strings.Contains(line, `"`):
		case onlyData && d == ',' && n < len(cells): // 0,5 12,5
		case onlyData && d == '\t' && (n != len(words) && n < filled(cells) || cells[0] == "" || line[0] == ' '): // aligned by eye
		default:
			return d
		}
	}
	if countData(words) > 0 || kindOf(strings.TrimSpace(line)) > Words {
		return ' '
	}
	return 0
}

func countData(cells []string) int {
	n := 0
	for _, cell := range cells {
		if kindOf(cell) > Words {
			n++
		}
	}
	return n
}

func filled(cells []string) int {
	n := 0
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}
