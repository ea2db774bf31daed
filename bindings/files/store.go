package files

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/stdlib/store"
)

// StoreOptions say what a stored point depends on besides the [Run] and its input
// files, and which points this run computes.
type StoreOptions struct {
	// Build tells the program from any other that might compute otherwise.
	Build string
	// Inputs are those of the script's run, and must print exactly with %#v.
	Inputs map[string]any
	// Shards, if not 0, splits the points into so many shares, of which the run
	// computes number Shard, from 1. Its engine needs [ShardModule], and what it
	// prints must be discarded.
	Shard, Shards int
	// HandOver, if set, hears before each top-level sweep, counted from 0, how many
	// of its points are missing. If it returns true, the run ends there.
	HandOver func(sweep, missing int) bool
}

// Store keeps the points of one run's sweeps in a folder, and finds those of
// earlier runs. See docs/store.md.
type Store struct {
	options StoreOptions
	points  *store.Store
	run     *provenance.Run
	label   string // tells this run from others in a listing
	stdin   *spool // nil without standard input

	dealt       int // top-level points so far, which go round the shards
	passable    bool
	sweeping    atomic.Int32
	unfinished  atomic.Bool
	mu          sync.Mutex
	tally       Tally
	diskFailure error
}

// Tally counts the points of a run's top-level sweeps.
type Tally struct {
	Sweeps   int
	Computed int
	Found    int
	Left     int // to other shards
}

// OpenStore opens the store in a folder, which it makes if need be.
func OpenStore(dir string, options StoreOptions) (*Store, error) {
	if options.Shards != 0 && (options.Shard < 1 || options.Shard > options.Shards) {
		return nil, fmt.Errorf("the shard is %d; it must lie between 1 and %d", options.Shard, options.Shards)
	}
	points, err := store.Open(dir)
	if err != nil {
		return nil, err
	}
	return &Store{options: options, points: points}, nil
}

// begin returns the scope of the script's top level. Its key leaves out the names
// of the scripts, which depend on the current folder.
func (s *Store) begin(run *provenance.Run) *scope {
	s.run = run
	s.passable = s.options.Shards > 0 && noticesEveryUse(run.Sources)
	key := store.Digest{}.With(run.Version, s.options.Build, strconv.FormatUint(run.Seed, 10))
	for _, source := range run.Sources {
		key = key.With("script", source.Text)
	}
	if len(run.Sources) > 0 {
		s.label = fmt.Sprintf("%s --seed %d", filepath.Base(run.Sources[0].Name), run.Seed)
	}
	for _, name := range slices.Sorted(maps.Keys(s.options.Inputs)) {
		s.label += fmt.Sprintf(" --set %s=%.200v", name, fmt.Sprint(s.options.Inputs[name]))
		key = key.With("input", name, fmt.Sprintf("%#v", s.options.Inputs[name]))
	}
	return newScope(s, key, true)
}

// Sweeping reports whether a sweep is under way. What is printed then may be
// replayed anywhere, so it must not suit one terminal.
func (s *Store) Sweeping() bool { return s.sweeping.Load() > 0 }

// Tally returns the counts so far.
func (s *Store) Tally() Tally {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.tally
}

func (s *Store) count(counter *int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	*counter++
}

var errUnfinished = errors.New("the table needs points that other processes compute")

// Unfinished reports whether the run left points to other processes, and met no
// trouble with the folder. The script's error then shows only how far it could go.
func (s *Store) Unfinished() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.unfinished.Load() && s.diskFailure == nil
}

// failed notes trouble with the folder.
func (s *Store) failed(err error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.diskFailure = err
	return fmt.Errorf("%w; the points stored so far are safe", err)
}

// Close frees the copy of standard input.
func (s *Store) Close() {
	if s.stdin != nil {
		s.stdin.close()
	}
}
