package sheet

import (
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

// display is how a workbook shows a number, which alone tells a date from a number.
type display int

const (
	asNumber display = iota
	asTime
	asPercent
	asTruth
)

// literals are the parts of a number format that are no codes: quoted text,
// escaped and padding characters, and colours or locales in brackets.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|e[+-]`)

// displayOf reads a style's number format (ECMA-376, part 1, 18.8.30 and 18.8.31).
func displayOf(style *excelize.Style) display {
	if style.CustomNumFmt != nil {
		codes := literals.ReplaceAllString(strings.ToLower(*style.CustomNumFmt), "")
		hasDigits := strings.ContainsAny(strings.ReplaceAll(codes, "s.0", "s"), "#?") || strings.HasPrefix(strings.TrimSpace(codes), "0")
		switch {
		case strings.ContainsAny(codes, "ymdhs") && !hasDigits:
			return asTime
		case strings.Contains(codes, "%"):
			return asPercent
		}
		return asNumber
	}
	switch id := style.NumFmt; {
	case id == 9, id == 10:
		return asPercent
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 45 && id <= 47, id >= 50 && id <= 58, id >= 71 && id <= 81:
		return asTime
	}
	return asNumber
}
