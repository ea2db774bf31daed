// Package store keeps the finished points of sweeps in a folder, a file for each.
//
// A file is written under another name and then renamed, and carries a checksum.
// So processes on many machines can share a folder without locks, which network
// file systems do not reliably give and embedded databases need. The format is
// described in docs/store.md.
package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"github.com/tscript/tscript/stdlib/atomicfile"
)

// Why [Store.Get] has no point.
var (
	ErrMissing = errors.New("the point is not in the store")
	ErrDamaged = errors.New("the point's record is damaged")
	ErrNewer   = errors.New("the point's record is of a newer format")
)

// Store is a folder of points. It is safe for concurrent use.
type Store struct {
	points string
}

// Open returns the store in a folder, which it makes if need be.
func Open(dir string) (*Store, error) {
	s := &Store{points: filepath.Join(dir, "points")}
	if err := os.MkdirAll(s.points, 0o777); err != nil {
		return nil, atomicfile.Explain(s.points, err)
	}
	return s, nil
}

func (s *Store) path(sweep Digest, index int) string {
	return filepath.Join(s.points, sweep.String(), strconv.Itoa(index)+".point")
}

// Get returns a point of a sweep.
func (s *Store) Get(sweep Digest, index int) (*Point, error) {
	data, err := readRegular(s.path(sweep, index))
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ESTALE): // NFS: another machine has just replaced it
		return nil, ErrMissing
	case err != nil:
		return nil, fmt.Errorf("cannot read the store: %w", err)
	}
	p, err := decode(data)
	if err == nil && (p.Sweep != sweep || p.Index != index) {
		return nil, ErrDamaged
	}
	return p, err
}

// readRegular reads a device or a pipe, which may never end, as empty.
func readRegular(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, err
	}
	return os.ReadFile(path)
}

// Put stores a point in place of any earlier record of it, unless that is of a
// newer format.
func (s *Store) Put(p *Point) error {
	if _, err := s.Get(p.Sweep, p.Index); errors.Is(err, ErrNewer) {
		return err
	}
	data, err := encode(p)
	if err != nil {
		return err
	}
	path := s.path(p.Sweep, p.Index)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return atomicfile.Explain(path, err)
	}
	return atomicfile.WriteUnsynced(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
