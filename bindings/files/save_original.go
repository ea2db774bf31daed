package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/atomicfile"
)

// replaceFile writes path. If that is an input of the run, the original stays beside it.
func replaceFile(ctx context.Context, path string, write func(io.Writer) error) error {
	run := provenance.From(ctx)
	kept := ""
	err := atomicfile.Write(path, func(w io.Writer) error {
		// The old file is still in place here, and a write that fails leaves no copy.
		err := write(w)
		if err == nil && run.Replacing(ctx, path) {
			kept, err = keepOriginal(path)
		}
		return err
	})
	if err != nil {
		return err
	}
	run.NoteSaved(path)
	if kept != "" {
		job.Warn(ctx, "%q is an input of this run, so what it held is kept as %q", path, kept)
	}
	return nil
}

// keepOriginal gives the content of m.csv the name m.original.csv, or
// m.original-2.csv and so on if that is taken, and returns the name.
func keepOriginal(path string) (string, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	ending := filepath.Ext(path)
	stem := strings.TrimSuffix(path, ending)
	name := stem + ".original" + ending
	for n := 2; ; n++ {
		err := os.Link(target, name)
		if err != nil && !errors.Is(err, fs.ErrExist) { // not every file system has links
			err = copyToNew(target, name)
		}
		if !errors.Is(err, fs.ErrExist) {
			return name, err
		}
		name = fmt.Sprintf("%s.original-%d%s", stem, n, ending)
	}
}

// copyToNew copies a file, with its permissions, to a name that must be free.
func copyToNew(source, name string) error {
	from, err := os.Open(source)
	if err != nil {
		return err
	}
	defer func() { _ = from.Close() }()
	info, err := from.Stat()
	if err != nil {
		return err
	}
	to, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = io.Copy(to, from)
	if err = errors.Join(err, to.Sync(), to.Close()); err != nil {
		_ = os.Remove(name) // half a copy would pass for the original
	}
	return err
}
