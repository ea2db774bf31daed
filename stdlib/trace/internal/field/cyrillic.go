package field

import (
	"regexp"
	"strings"
)

var (
	// cyrillicUnit has these groups: what stands before, the prefix, bits, bytes, a bare б, the time, and what follows.
	// The с of seconds is often typed as a Latin c.
	cyrillicUnit = regexp.MustCompile(`(?i)(^|\PL)(кило|мега|гига|тера|[кмгт][иі]?|)(?:(?:(б[иі]т)|(байт))(?:а|ы|ов|ах)?|(б))` +
		`(?:(?: ?/ ?| в )(секунду|сек|[сcs]|минуту|мин|час|ч))?(\PL|$)`)
	latinPrefix = strings.NewReplacer("кило", "k", "мега", "M", "гига", "G", "тера", "T",
		"к", "k", "м", "M", "г", "G", "т", "T", "и", "i", "і", "i")
	latinTime = map[string]string{
		"с": "/s", "c": "/s", "s": "/s", "сек": "/s", "секунду": "/s", "мин": "/min", "минуту": "/min", "ч": "/h", "час": "/h",
	}
)

// LatinUnits respells the Cyrillic units of size and rate in a text: Мбит/с becomes Mbit/s.
func LatinUnits(text string) string {
	if IsASCII(text) {
		return text
	}
	return cyrillicUnit.ReplaceAllStringFunc(text, latinUnit)
}

func latinUnit(found string) string {
	parts := cyrillicUnit.FindStringSubmatch(found)
	before, bits, bytes, letter, after := parts[1], parts[3], parts[4], parts[5], parts[7]
	prefix, per := latinPrefix.Replace(strings.ToLower(parts[2])), latinTime[strings.ToLower(parts[6])]
	unit := prefix + "B" + per
	switch {
	case bits != "":
		unit = prefix + "bit" + per
	case bytes != "" && prefix == "":
		unit = "bytes" + per
	case unit == "B": // a letter, as in "link Б"
		return found
	case letter == "б" && per == "/s":
		unit = strings.ToUpper(unit) // people write Мб/с for bits and for bytes, and MB/S is refused as just as unclear
	}
	return before + unit + after
}
