package provenance

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/tscript/tscript/runtime"
)

// Input is a file that the run read, or data that it fetched.
type Input struct {
	Name string // "-" for standard input
	Sum  Sum    // of the content as it was read
	Err  error  // why there is no sum

	info   fs.FileInfo // of a regular file, when it was read
	hashed bool        // Sum or Err is final
}

// Sum is a SHA-256 sum.
type Sum = [sha256.Size]byte

// NoteFile records that the script is about to read a file, or "-" for [Run.Stdin].
// Every reader calls it first, for the sake of reports, the store and saves.
func NoteFile(ctx context.Context, path string) error {
	r := From(ctx)
	in := Input{Name: path}
	if path != "-" {
		in.info, in.Err = statRegular(path)
		in.hashed = in.Err != nil
	}
	if in.info != nil && r.hashesAtOnce(in.info.Size()) {
		in = r.hashInput(ctx, in)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	r.addInput(in)
	store := StoreOf(ctx)
	if store != nil {
		return store.NoteFile(ctx, path)
	}
	return nil
}

// NoteFetch records data that came from a server. Reports show the name, so it must hold no secret.
func NoteFetch(ctx context.Context, name string, sum Sum) {
	From(ctx).addInput(Input{Name: name, Sum: sum, hashed: true})
	store := StoreOf(ctx)
	if store != nil {
		store.NoteFetch(name, sum)
	}
}

// hashesAtOnce reports whether to hash a file now, while it is sure to be as it is
// read. Hashing takes as long as reading a capture, so it waits where no report is in sight.
func (r *Run) hashesAtOnce(size int64) bool {
	const quick = 64 << 20
	if len(r.Sources) == 0 { // a session, whose next input is unknown
		return size <= quick
	}
	return slices.ContainsFunc(r.Sources, func(s runtime.Source) bool { return strings.Contains(s.Text, "report") })
}

func (r *Run) addInput(in Input) {
	r.mu.Lock()
	defer r.mu.Unlock()
	known := slices.ContainsFunc(r.inputs[in.Name], func(old Input) bool {
		return old.Sum == in.Sum && (old.info == nil && in.info == nil || unchanged(old.info, in.info))
	})
	if known {
		return
	}
	if r.inputs == nil {
		r.inputs = map[string][]Input{}
	}
	r.inputs[in.Name] = append(r.inputs[in.Name], in)
}

var errChanged = errors.New("it has changed since it was read")

// hashInput gives an input its sum, if the file is still as it was found.
func (r *Run) hashInput(ctx context.Context, in Input) Input {
	if in.hashed {
		return in
	}
	if in.Name == "-" {
		in.Sum, in.Err = r.stdinSum()
		return in
	}
	in.Sum, in.Err = r.Hash(ctx, in.Name)
	now, _ := os.Stat(in.Name)
	if !unchanged(in.info, now) {
		in.Sum, in.Err = Sum{}, errChanged
	}
	in.hashed = ctx.Err() == nil
	return in
}

// Inputs returns what has been read so far, by name, since parallel points read in any
// order. A file that was read with different contents stands once for each.
func (r *Run) Inputs(ctx context.Context) []Input {
	var inputs []Input
	r.mu.Lock()
	for _, versions := range r.inputs {
		inputs = append(inputs, versions...)
	}
	r.mu.Unlock()
	for i, in := range inputs {
		inputs[i] = r.hashInput(ctx, in)
	}
	slices.SortStableFunc(inputs, func(a, b Input) int { return cmp.Compare(a.Name, b.Name) })
	return slices.CompactFunc(inputs, func(a, b Input) bool { return a.Name == b.Name && a.Sum == b.Sum })
}

// Replacing prepares for a write to path, and reports whether that would destroy an
// input: a file that the run has read, by whatever name, and did not save itself.
func (r *Run) Replacing(ctx context.Context, path string) (destroysInput bool) {
	target, err := statRegular(path)
	if err != nil {
		return false
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, versions := range r.inputs {
		for i, in := range versions {
			if in.Name == "-" && os.SameFile(r.stdinFile, target) {
				destroysInput = true
			}
			if os.SameFile(in.info, target) {
				versions[i] = r.hashInput(ctx, in) // the last chance
				destroysInput = true
			}
		}
	}
	return destroysInput && !slices.ContainsFunc(r.saved, func(own fs.FileInfo) bool { return unchanged(own, target) })
}

// NoteSaved records that the file at path is the run's own work.
func (r *Run) NoteSaved(path string) {
	info, err := statRegular(path)
	if err != nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.saved = append(r.saved, info)
}
