package prompt

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/atomicfile"
)

// save writes the session as a study, whose imports are relative to its own folder.
func (r *repl) save(path string) error {
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return err
	}
	script := r.Session.Script(func(file string) string {
		if absolute, err := filepath.Abs(file); err == nil {
			file = absolute
		}
		if relative, err := filepath.Rel(folder, file); err == nil {
			file = "./" + relative
		}
		return strings.TrimSuffix(filepath.ToSlash(file), ".tengo")
	})
	if err := r.keepOld(path, script); err != nil {
		return err
	}
	if err := writeText(path, script); err != nil {
		return err
	}
	r.saved = append(r.saved, path)
	fmt.Fprintln(r.Stdout, "Saved. Run it with:", r.RunCommand(path))
	return nil
}

// keepOld copies a file that :save is about to replace, unless :save wrote it.
func (r *repl) keepOld(path, script string) error {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || slices.Contains(r.saved, path) {
		return nil //nolint:nilerr // the write reports a path that is of no use
	}
	old, err := os.ReadFile(path)
	if err != nil || len(old) == 0 || string(old) == script {
		return err
	}
	backup := path + ".bak"
	for i := 2; exists(backup); i++ {
		backup = fmt.Sprintf("%s.bak%d", path, i)
	}
	if err := writeText(backup, string(old)); err != nil {
		return err
	}
	_, err = fmt.Fprintf(r.Stdout, "What %s held is now in %s\n", path, backup)
	return err
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func writeText(path, text string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}
