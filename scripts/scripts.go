// Package scripts holds the studies that come with the tscript command.
package scripts

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed *.tengo lib
var files embed.FS

// Study is a bundled script.
type Study struct {
	Name   string
	Source []byte
}

// All returns the studies by name.
func All() []Study {
	names, _ := fs.Glob(files, "*.tengo") // the pattern is well formed
	studies := make([]Study, len(names))
	for i, name := range names {
		studies[i], _ = Find(strings.TrimSuffix(name, ".tengo"))
	}
	return studies
}

// Find returns the study of the given name.
func Find(name string) (Study, bool) {
	if strings.Contains(name, "/") {
		return Study{Name: name}, false
	}
	source, err := files.ReadFile(name + ".tengo")
	return Study{Name: name, Source: source}, err == nil
}

// Files returns the studies and, in the folder lib, the modules that they import.
// A study's imports are paths relative to its own file here.
func Files() fs.FS { return files }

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
