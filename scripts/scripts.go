// Package scripts holds the studies that come with the tscript command.
package scripts

import (
	"embed"
	"strings"
)

//go:embed *.tengo
var files embed.FS

// Study is a bundled script.
type Study struct {
	Name   string
	Source []byte
}

// All returns the studies by name.
func All() []Study {
	entries, _ := files.ReadDir(".") // an embedded folder is always there
	studies := make([]Study, len(entries))
	for i, entry := range entries {
		studies[i], _ = Find(strings.TrimSuffix(entry.Name(), ".tengo"))
	}
	return studies
}

// Find returns the study of the given name.
func Find(name string) (Study, bool) {
	source, err := files.ReadFile(name + ".tengo")
	return Study{Name: name, Source: source}, err == nil
}

// Summary returns the first line of the study's opening comment.
func (s Study) Summary() string {
	line, _, _ := strings.Cut(Header(string(s.Source)), "\n")
	return line
}

// Header returns the comment that a script opens with, without its slashes.
func Header(script string) string {
	var lines []string
	for line := range strings.Lines(script) {
		text, isComment := strings.CutPrefix(line, "//")
		if isComment {
			lines = append(lines, strings.TrimPrefix(text, " "))
		} else if !strings.HasPrefix(line, "#!") {
			break
		}
	}
	return strings.TrimSpace(strings.Join(lines, ""))
}
