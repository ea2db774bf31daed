package files

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/stdlib/store"
)

var errPipe = errors.New("it is a pipe or a device; give a file, or - for standard input")

// content returns the digest of a file's content. What cannot be read has a digest too,
// so that its reader, not the store, says what is wrong.
func (s *Store) content(ctx context.Context, path string) (store.Digest, error) {
	if path == "-" && s.stdin != nil {
		return s.stdin.content()
	}
	unreadable := store.Digest{}.With("unreadable")
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return unreadable, nil
	}
	sum, err := s.run.Hash(ctx, path)
	switch {
	case errors.Is(err, provenance.ErrStream):
		return sum, errPipe
	case errors.Is(err, fs.ErrPermission):
		return unreadable, nil
	}
	return sum, err
}

// spoolStdin returns what the run is to read in place of standard input.
func (s *Store) spoolStdin(stdin io.Reader) io.Reader {
	if stdin == nil {
		return nil
	}
	s.stdin = &spool{from: stdin}
	return s.stdin
}

// spool copies standard input to a temporary file when it is first needed, so
// that it can be both hashed and read.
type spool struct {
	from io.Reader

	once sync.Once
	file *os.File
	sum  store.Digest
	err  error
	mu   sync.Mutex // guards file, since an interrupted run leaves a blocked read behind
}

func (s *spool) content() (store.Digest, error) {
	s.once.Do(func() {
		file, err := os.CreateTemp("", "tscript-stdin-")
		if err != nil {
			s.err = err
			return
		}
		_ = os.Remove(file.Name()) // at once where the system allows, in case of a kill
		s.mu.Lock()
		s.file = file
		s.mu.Unlock()
		hash := sha256.New()
		_, copyErr := io.Copy(io.MultiWriter(file, hash), s.from)
		_, seekErr := file.Seek(0, io.SeekStart)
		s.sum, s.err = store.Digest(hash.Sum(nil)), cmp.Or(copyErr, seekErr)
	})
	return s.sum, s.err
}

func (s *spool) Read(p []byte) (int, error) {
	if _, err := s.content(); err != nil {
		return 0, err
	}
	return s.file.Read(p)
}

func (s *spool) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file != nil {
		_, _ = s.file.Close(), os.Remove(s.file.Name())
	}
}
