package main

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"

	"github.com/tscript/tscript/scripts"
)

// library finds the modules of the bundled studies. The zero library serves those of package scripts.
type library struct {
	files   fs.FS
	bundled sync.Map // the names of the scripts that came from the binary
}

// note records whether the script of this name came from the binary.
func (l *library) note(name string, bundled bool) {
	if bundled {
		l.bundled.Store(name, true)
	} else {
		l.bundled.Delete(name)
	}
}

// load returns the script at path for the one that imports it. A bundled script gets only embedded
// modules, whatever lies in the current folder. A file gets them where the disk has none, so that
// a copy of a study runs.
func (l *library) load(from, path string, readFile func(string) ([]byte, error)) (name string, source []byte, err error) {
	if _, bundled := l.bundled.Load(from); bundled {
		return l.embedded(filepath.ToSlash(path))
	}
	source, err = readFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		slashed := "/" + filepath.ToSlash(path)
		start := strings.LastIndex(slashed, "/lib/")
		if name, source, err := l.embedded(slashed[start+1:]); start >= 0 && err == nil {
			return name, source, nil
		}
	}
	l.note(path, false)
	return path, source, err
}

func (l *library) embedded(path string) (name string, source []byte, err error) {
	files := l.files
	if files == nil {
		files = scripts.Files()
	}
	source, err = fs.ReadFile(files, path)
	l.note(path, err == nil)
	return path, source, err
}
