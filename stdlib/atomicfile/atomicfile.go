// Package atomicfile writes a file so that readers see the old contents or all
// of the new, even if the writer fails or is killed. It does not use
// google/renameio, which has no Windows version.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces the file at path with what write produces. The folder must
// exist. A file that is there keeps its permissions, and a symbolic link keeps
// pointing to it. A device or a pipe, such as /dev/stdout, is written in place.
// A read-only file is refused, although its folder would allow the replacement.
// A killed process may leave a file named .tscript-*.tmp beside the target.
func Write(path string, write func(io.Writer) error) error {
	if isReadOnly(path) {
		return &failure{fmt.Sprintf("cannot write %q: it is read-only", path), fs.ErrPermission}
	}
	if err := replace(path, write, (*os.File).Sync); err != nil {
		return Explain(path, err)
	}
	return nil
}

// WriteUnsynced is [Write] without the wait for the disk, so a power cut may leave
// the file torn. It is for files that carry a checksum and can be made again.
func WriteUnsynced(path string, write func(io.Writer) error) error {
	if err := replace(path, write, func(*os.File) error { return nil }); err != nil {
		return Explain(path, err)
	}
	return nil
}

// isReadOnly reports a regular file that nobody may write, or that this user may not.
// The first binds root too, since whoever took the permissions away meant the file to stay.
func isReadOnly(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if info.Mode().Perm()&0o222 == 0 {
		return true
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		_ = f.Close() // nothing was written
	}
	return errors.Is(err, fs.ErrPermission)
}

func replace(path string, write func(io.Writer) error, sync func(*os.File) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists && !old.Mode().IsRegular() {
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(f), f.Close())
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	// os.CreateTemp would ignore the umask and hide the file from the group.
	name := filepath.Join(filepath.Dir(path), ".tscript-"+rand.Text()+".tmp")
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _, _ = f.Close(), os.Remove(name) }() // both fail after success
	if exists {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := write(f); err != nil {
		return err
	}
	if err := errors.Join(sync(f), f.Close()); err != nil {
		return err
	}
	return os.Rename(name, path)
}

// Explain words a failure to write path, without the temporary file's name.
// The cause stays within reach of errors.Is.
func Explain(path string, err error) error {
	var (
		pathErr *fs.PathError
		linkErr *os.LinkError
		reason  = err.Error()
	)
	switch {
	case errors.Is(err, syscall.ENOSPC):
		reason = "the disk is full"
	case errors.Is(err, syscall.EISDIR):
		reason = "it is a folder"
	case errors.Is(err, syscall.ENOTDIR):
		reason = fmt.Sprintf("%q is not a folder", filepath.Dir(path))
	case errors.Is(err, fs.ErrNotExist):
		reason = fmt.Sprintf("the folder %q does not exist", filepath.Dir(path))
	case errors.As(err, &pathErr):
		reason = pathErr.Err.Error()
	case errors.As(err, &linkErr):
		reason = linkErr.Err.Error()
	}
	return &failure{fmt.Sprintf("cannot write %q: %s", path, reason), err}
}

type failure struct {
	message string
	cause   error
}

func (f *failure) Error() string { return f.message }
func (f *failure) Unwrap() error { return f.cause }
