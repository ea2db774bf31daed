package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tscript/tscript/scripts"
)

const extension = ".tengo"

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

func isStudy(name string) bool {
	_, ok := scripts.Find(name)
	return ok
}

// load returns the script that an argument names: standard input, a bundled study
// or a file. A study's bare name wins over a file, which ./name still reaches.
func (h *host) load(arg string) (name string, source []byte, err error) {
	if arg == "-" {
		source, err = h.readLimited(h.stdin)
		return "<stdin>", source, err
	}
	if study, ok := scripts.Find(arg); ok {
		h.library.note(study.Name+extension, true)
		return study.Name + extension, study.Source, nil
	}
	if !isFile(arg) && isFile(arg+extension) {
		arg += extension
	}
	source, err = h.readScript(arg)
	if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(arg, `./\`) {
		err = fmt.Errorf("there is no study or file named %q; 'tscript studies' lists the studies", arg)
	}
	h.library.note(filepath.Clean(arg), false)
	return filepath.Clean(arg), source, err
}

func (h *host) readScript(path string) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	source, err := h.readLimited(f)
	return source, errors.Join(err, f.Close())
}

// readLimited reads enough for the engine to see that a script is too long.
func (h *host) readLimited(r io.Reader) ([]byte, error) {
	return io.ReadAll(io.LimitReader(r, int64(h.flags.limits.Source)+1))
}

// importScript loads a script from beside the one that imports it.
func (h *host) importScript(from, name string) (string, []byte, error) {
	path := filepath.FromSlash(name)
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(from), path)
	}
	if !strings.HasSuffix(path, extension) {
		path += extension
	}
	return h.library.load(from, path, h.readScript)
}
