package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/table"
)

// Sweep is what a store holds of one sweep.
type Sweep struct {
	Key     Digest
	Version string       // of the product that computed it
	Run     string       // see [Point.Run]
	Table   *table.Table // a row for each point that could be read
	Indexes []int        // each row's number in the whole sweep
	Faults  []error      // one for each record that could not

	begun time.Time
}

// Read returns the sweeps in a folder, in the order in which they were begun. It changes nothing
// there, and takes the records of any release. Progress, unless nil, hears of the share that is read.
func Read(ctx context.Context, dir string, progress func(task string, share float64)) ([]Sweep, error) {
	s := &Store{points: filepath.Join(dir, "points")}
	folders, err := os.ReadDir(s.points)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%q is not a store: it has no folder named points", dir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the store: %w", err)
	}
	var sweeps []Sweep
	for i, folder := range folders {
		var key Digest
		if key.UnmarshalText([]byte(folder.Name())) != nil {
			continue // someone else's file
		}
		sweep, err := s.readSweep(ctx, key, func(share float64) {
			if progress != nil {
				progress("reading the store", (float64(i)+share)/float64(len(folders)))
			}
		})
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, sweep)
	}
	slices.SortStableFunc(sweeps, func(a, b Sweep) int { return a.begun.Compare(b.begun) })
	return sweeps, nil
}

func (s *Store) readSweep(ctx context.Context, key Digest, progress func(share float64)) (Sweep, error) {
	sweep := Sweep{Key: key}
	indexes, begun, err := s.list(key)
	if err != nil {
		sweep.Faults = append(sweep.Faults, err)
	}
	sweep.begun = begun
	var at, results [][]table.Field
	for n, i := range indexes {
		if err := ctx.Err(); err != nil {
			return sweep, context.Cause(ctx)
		}
		progress(float64(n) / float64(len(indexes)))
		p, err := s.Get(key, i)
		if err != nil {
			sweep.Faults = append(sweep.Faults, fmt.Errorf("%s: %w", s.path(key, i), err))
			continue
		}
		sweep.Version = p.Version
		sweep.Run = string(p.Run)
		sweep.Indexes = append(sweep.Indexes, i)
		at = append(at, p.At)
		results = append(results, p.Result)
	}
	sweep.Table, err = table.FromPoints(at, results)
	return sweep, err
}

// list returns the sorted indexes of a sweep's records, and the time of the oldest.
func (s *Store) list(key Digest) (indexes []int, oldest time.Time, err error) {
	entries, err := os.ReadDir(filepath.Join(s.points, key.String()))
	for _, entry := range entries {
		number, isPoint := strings.CutSuffix(entry.Name(), ".point")
		i, err := strconv.Atoi(number)
		if !isPoint || err != nil || number != strconv.Itoa(i) {
			continue
		}
		indexes = append(indexes, i)
		if info, err := entry.Info(); err == nil && (oldest.IsZero() || info.ModTime().Before(oldest)) {
			oldest = info.ModTime()
		}
	}
	slices.Sort(indexes)
	return indexes, oldest, err
}
