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
	"time"

	"github.com/tscript/tscript/stdlib/store"
)

// contents hashes files, and a large one only once for the many points that read it.
type contents struct {
	stdin *spool

	mu    sync.Mutex
	known map[string]knownContent
}

type knownContent struct {
	info fs.FileInfo
	sum  store.Digest
}

// settled is the age from which a change to a file is sure to change its time.
const settled = 2 * time.Second

var errPipe = errors.New("it is a pipe or a device; give a file, or - for standard input")

// of returns the digest of a file's content. What cannot be read has a digest too,
// so that its reader, not the store, says what is wrong.
func (c *contents) of(ctx context.Context, path string) (store.Digest, error) {
	if path == "-" && c.stdin != nil {
		return c.stdin.content()
	}
	unreadable := store.Digest{}.With("unreadable")
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return unreadable, nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if k, ok := c.known[path]; ok && os.SameFile(k.info, info) && k.info.Size() == info.Size() && k.info.ModTime().Equal(info.ModTime()) {
		return k.sum, nil
	}
	old := time.Since(info.ModTime()) > settled
	text, err := hashInput(ctx, path)
	var sum store.Digest
	switch {
	case errors.Is(err, errStream):
		return sum, errPipe
	case errors.Is(err, fs.ErrPermission):
		return unreadable, nil
	case err != nil:
		return sum, err
	}
	if err = sum.UnmarshalText([]byte(text)); old && err == nil {
		if c.known == nil {
			c.known = map[string]knownContent{}
		}
		c.known[path] = knownContent{info, sum}
	}
	return sum, err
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
		var file *os.File
		if file, s.err = os.CreateTemp("", "tscript-stdin-"); s.err != nil {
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
