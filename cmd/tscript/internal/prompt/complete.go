package prompt

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// complete returns the word that text ends in, and what it might become.
func (r *repl) complete(text string) (word string, candidates []string) {
	command, arg, hasArg := strings.Cut(text, " ")
	switch {
	case strings.TrimSpace(text) == "":
		return "", []string{"  "} // at the start of a line, Tab indents
	case r.pending != "" || !strings.HasPrefix(text, ":"):
		word, candidates = r.Session.Complete(r.pending + text)
		if candidates == nil && strings.Count(text, `"`)%2 == 1 {
			return completePath(text[strings.LastIndex(text, `"`)+1:])
		}
		return word, candidates
	case !hasArg:
		return text, slices.DeleteFunc(slices.Clone(commands), func(c string) bool { return !strings.HasPrefix(c, text) })
	case command == ":help":
		return r.Session.Complete(arg)
	}
	return completePath(strings.TrimLeft(arg, " "))
}

func completePath(path string) (word string, candidates []string) {
	folder, word := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(expandHome(folder))) // a folder that cannot be read offers nothing
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, word) || word == "" && name[0] == '.' {
			continue
		}
		if entry.IsDir() {
			name += "/"
		}
		candidates = append(candidates, name)
	}
	return word, candidates
}
