package sheet

import (
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// display is how a workbook shows a number, which alone tells a date from a number.
// It is one of these, or the unit of the stored number.
type display string

const (
	asNumber  display = ""
	asTime    display = "time"
	asPercent display = "percent"
	asTruth   display = "truth"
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
		return display(unitOfFormat(*style.CustomNumFmt))
	}
	switch id := style.NumFmt; {
	case id == 9, id == 10:
		return asPercent
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 45 && id <= 47, id >= 50 && id <= 58, id >= 71 && id <= 81:
		return asTime
	}
	return asNumber
}

var (
	// numberThenText is the first section of a format such as 0.0,, "Mbit/s". It gives the commas after the digits, and the text.
	numberThenText = regexp.MustCompile(`^(?:\[[^\]]*\]|[_*].)*(?:(?i:general)|[#0?,.]*[#0?])(,*)((?:"[^"]*"|\\.|[^;"\\])+)`)
	textMarks      = regexp.MustCompile(`["\\]|[_*].`)
)

// unitOfFormat returns the unit of numbers that a format shows with one, or "".
// Each comma after the digits shows the number in thousands, so what is stored has the next smaller prefix.
func unitOfFormat(format string) string {
	found := numberThenText.FindStringSubmatch(format)
	if found == nil {
		return ""
	}
	unit := field.LatinUnits(field.Clean(textMarks.ReplaceAllString(found[2], "")))
	smaller := map[byte]string{'k': "", 'K': "", 'M': "k", 'G': "M", 'T': "G"}
	for range found[1] {
		if len(unit) < 2 || unit[1] == 'i' {
			return ""
		}
		prefix, isPrefix := smaller[unit[0]]
		if !isPrefix {
			return ""
		}
		unit = prefix + unit[1:]
	}
	if !field.IsUnit(unit) {
		return ""
	}
	return unit
}
