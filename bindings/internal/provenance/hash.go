package provenance

import (
	"context"
	"crypto/sha256"
	"errors"
	"hash"
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/tscript/tscript/solvers/job"
)

// ErrStream is why a pipe or a device has no sum.
var ErrStream = errors.New("a stream cannot be read twice")

// statRegular describes a regular file. Opening a pipe a second time would wait for ever.
func statRegular(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, ErrStream
	}
	return info, nil
}

func unchanged(before, now fs.FileInfo) bool {
	return os.SameFile(before, now) && before.Size() == now.Size() && before.ModTime().Equal(now.ModTime())
}

// sums remembers files' sums, so that a large one is hashed once for the many points that read it.
type sums struct {
	mu    sync.Mutex
	known map[string]knownSum
}

type knownSum struct {
	info fs.FileInfo
	sum  Sum
}

// settled is the age from which a change to a file is sure to change its time.
const settled = 2 * time.Second

// Hash returns the sum of a file as it is now.
func (r *Run) Hash(ctx context.Context, path string) (Sum, error) {
	info, err := statRegular(path)
	if err != nil {
		return Sum{}, err
	}
	r.sums.mu.Lock()
	defer r.sums.mu.Unlock()
	k := r.sums.known[path]
	if unchanged(k.info, info) {
		return k.sum, nil
	}
	old := time.Since(info.ModTime()) > settled
	sum, err := hashFile(ctx, path, info.Size())
	if err == nil && old {
		if r.sums.known == nil {
			r.sums.known = map[string]knownSum{}
		}
		r.sums.known[path] = knownSum{info, sum}
	}
	return sum, err
}

func hashFile(ctx context.Context, path string, size int64) (Sum, error) {
	f, err := os.Open(path)
	if err != nil {
		return Sum{}, err
	}
	defer func() { _ = f.Close() }()
	const block = 4 << 20
	h := sha256.New()
	for done := int64(block); ctx.Err() == nil; done += block {
		_, err := io.CopyN(h, f, block)
		if errors.Is(err, io.EOF) {
			return Sum(h.Sum(nil)), nil
		}
		if err != nil {
			return Sum{}, err
		}
		job.Progress(ctx, "hashing "+path, min(float64(done)/float64(size), 1))
	}
	return Sum{}, ctx.Err()
}

// SetStdin gives the run its standard input. The source is the stream as the process
// got it, which may be a file, and in is what to read: the source, or a copy of it.
func (r *Run) SetStdin(source, in io.Reader) {
	if f, ok := source.(*os.File); ok {
		r.stdinFile, _ = f.Stat() // without it, no save is taken for a write to the input
	}
	r.Stdin = in
	if in != nil && r.hashesAtOnce(0) {
		r.Stdin = &hashingReader{from: in, hash: sha256.New()}
	}
}

func (r *Run) stdinSum() (Sum, error) {
	h, ok := r.Stdin.(*hashingReader)
	if !ok {
		return Sum{}, ErrStream
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return Sum(h.hash.Sum(nil)), nil
}

// hashingReader hashes a stream as it passes.
type hashingReader struct {
	from io.Reader

	mu   sync.Mutex // an interrupted reader leaves its read behind
	hash hash.Hash
}

func (h *hashingReader) Read(p []byte) (int, error) {
	n, err := h.from.Read(p)
	h.mu.Lock()
	defer h.mu.Unlock()
	h.hash.Write(p[:n])
	return n, err
}
