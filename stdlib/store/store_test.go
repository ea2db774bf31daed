package store

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

// sample uses every part of the format. It is what testdata/format1 holds.
func sample() *Point {
	return &Point{
		Sweep: Digest{1}, Index: 3, Version: "0.1.0",
		At: Fields{{Name: "load", Cell: table.Number(0.1)}},
		Result: Fields{
			{Name: "third", Cell: table.Number(1.0 / 3)},
			{Name: "whole", Cell: table.Number(2)},
			{Name: "tiny", Cell: table.Number(5e-324)},
			{Name: "low", Cell: table.Number(math.Inf(-1))},
			{Name: "count", Cell: table.Integer(math.MaxInt64)},
			{Name: "wait", Cell: table.Estimate(series.Estimate{Value: 1.5, Lo: -0.25, Hi: math.Inf(1), StdErr: 1e-300})},
			{Name: "stable", Cell: table.Bool(true)},
			{Name: "label", Cell: table.Text("é \"<\n")},
			{Name: "empty", Cell: table.Text("")},
			{Name: "raw\xff", Cell: table.Text("\xfe\x00")},
			{Name: "none"},
		},
		Output:   "one\ntwo\n",
		Warnings: []Warning{{Script: 1, Line: 2, Column: 5, Source: "\tstudy.warn(x)", Message: "study.warn: doubt"}},
		Params:   []Param{{Name: "load", Value: "7"}},
		After:    After{Sweeps: 2, Results: Digest{2}},
		Read:     []File{{Name: "in.csv", Content: Digest{3}}},
		Written:  []File{{Name: "a.svg", Path: "out/a.svg", Content: Digest{4}}},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// filled returns a store that holds the sample, and the sample's file.
func filled(t *testing.T) (*Store, *Point, string) {
	t.Helper()
	s, err := Open(filepath.Join(t.TempDir(), "new", "store"))
	must(t, err)
	p := sample()
	must(t, s.Put(p))
	return s, p, s.path(p.Sweep, p.Index)
}

// Every release must pass this test. Never rewrite its folder; add one for a new format.
func TestFormat1Opens(t *testing.T) {
	s, err := Open(filepath.Join("testdata", "format1"))
	must(t, err)
	want := sample()
	if got, err := s.Get(want.Sweep, want.Index); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestValuesComeBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := math.Float64frombits(rapid.OneOf(rapid.Uint64(), rapid.Just(uint64(1<<63))).Draw(t, "bits"))
		text := string(rapid.SliceOf(rapid.Byte()).Draw(t, "text"))
		stamp := time.Unix(rapid.Int64Range(-1e10, 1e12).Draw(t, "seconds"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanoseconds"))
		stamp = stamp.In(time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "zone")))
		want := &Point{Output: Text(text), Result: Fields{
			{Name: "x", Cell: table.Number(x)}, {Name: "i", Cell: table.Integer(rapid.Int64().Draw(t, "i"))},
			{Name: text, Cell: table.Text(text)}, {Name: "t", Cell: table.Time(stamp)},
		}}
		data, errEncode := encode(want)
		got, err := decode(data)
		if errEncode != nil || err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v, %v from %s", got, errEncode, err, data)
		}
		if y, ok := got.Result[0].Cell.Float(); ok && math.Float64bits(y) != math.Float64bits(x) {
			t.Fatalf("%v came back as %v", x, y)
		}
	})
}

func TestEveryCutAndFlipIsNoticed(t *testing.T) {
	data, err := encode(sample())
	must(t, err)
	for i := range data {
		if _, err := decode(data[:i]); !errors.Is(err, ErrDamaged) {
			t.Fatalf("cut at %d: %v", i, err)
		}
		for bit := range 8 {
			flipped := bytes.Clone(data)
			flipped[i] ^= 1 << bit
			if _, err := decode(flipped); err == nil {
				t.Fatalf("bit %d of byte %d went unnoticed", bit, i)
			}
		}
	}
}

func TestDamagedAndMisplacedRecordsAreReplaced(t *testing.T) {
	s, p, path := filled(t)
	must(t, os.Rename(path, s.path(p.Sweep, 4)))
	if _, err := s.Get(p.Sweep, 4); !errors.Is(err, ErrDamaged) {
		t.Errorf("misplaced: %v", err)
	}
	if _, err := s.Get(p.Sweep, p.Index); !errors.Is(err, ErrMissing) {
		t.Errorf("missing: %v", err)
	}
	must(t, os.WriteFile(path, make([]byte, 100), 0o600))
	must(t, s.Put(p))
	if got, err := s.Get(p.Sweep, p.Index); err != nil || !reflect.DeepEqual(got, p) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestNewerRecordIsLeftAlone(t *testing.T) {
	s, p, path := filled(t)
	const newer = "tscript-point 2 anything\n\x00"
	must(t, os.WriteFile(path, []byte(newer), 0o600))
	if err := s.Put(p); !errors.Is(err, ErrNewer) {
		t.Errorf("Put: %v", err)
	}
	if got, err := os.ReadFile(path); err != nil || string(got) != newer {
		t.Errorf("the file holds %q, %v", got, err)
	}
}

func TestFullDisk(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("needs /dev/full")
	}
	s, p, path := filled(t)
	must(t, errors.Join(os.Remove(path), os.Symlink("/dev/full", path)))
	if err := s.Put(p); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "the disk is full") {
		t.Errorf("got %v", err)
	}
}

func TestConcurrentWritersNeverShowAPart(t *testing.T) {
	s, p, _ := filled(t)
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for range 50 {
				errPut := s.Put(p)
				if _, err := s.Get(p.Sweep, p.Index); err != nil || errPut != nil {
					t.Error(errPut, err)
				}
			}
		})
	}
	wg.Wait()
}

func TestDigestKeepsTextsApart(t *testing.T) {
	one := func(c table.Cell) Digest { return Digest{}.WithFields(Fields{{Name: "x", Cell: c}}) }
	if (Digest{}).With("ab", "c") == (Digest{}).With("a", "bc") || one(table.Integer(1)) == one(table.Number(1)) {
		t.Error("different values share a digest")
	}
}
