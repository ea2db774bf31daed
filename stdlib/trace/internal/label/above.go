package label

import (
	"regexp"
	"strings"
)

var (
	// setting is a line such as "Vertical Label: bits per second" or "Unit,Mbit/s".
	setting = regexp.MustCompile(`(?i)^\W*(?:vertical[ _-]label|y[ _-]?axis(?: label| unit)?|units?)(?:\s*[:=,;\t"]+\s*|\s+)(.+)$`)
	// mention is a unit in a title, as in "Traffic in Mbit/s" or "Uplink (kbps)".
	mention = regexp.MustCompile(`(?i)\bin ([a-z/]+(?: per [a-z]+)?)|[(\[]([a-z/ ]+)[)\]]`)
)

// Above returns what the lines above a table say of its unit, and the index of
// that line, or -1. It is stated by a setting, and only suggested by a title.
func Above(lines []string) (m Meaning, line int, evidence Evidence) {
	line = -1
	for i, text := range lines {
		found := setting.FindStringSubmatch(text)
		if found == nil {
			continue
		}
		said, err := Unit(strings.Trim(found[1], "\"',;:\t "))
		if err == nil && (said.Unit.Kind != 0 || said.Percent || said.Per != 0) {
			return said, i, States
		}
	}
	for i, text := range lines {
		for _, found := range mention.FindAllStringSubmatch(text, -1) {
			said, err := Unit(found[1] + found[2])
			switch {
			case err != nil || said.Unit.Kind == 0 || len(said.Spelling) < 2:
			case line >= 0 && said.Unit != m.Unit:
				return Meaning{}, -1, Silent
			default:
				m, line, evidence = said, i, Suggests
			}
		}
	}
	return m, line, evidence
}
