package runtime

import (
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// RunOption changes one run of a program, or a session.
type RunOption func(*runOptions)

type runOptions struct {
	seed   uint64
	output io.Writer
	json   io.Writer
}

// Seed fixes every random draw. The default is 1.
func Seed(seed uint64) RunOption { return func(o *runOptions) { o.seed = seed } }

// Output replaces the engine's output.
func Output(w io.Writer) RunOption { return func(o *runOptions) { o.output = w } }

// JSON writes the result to w, as one line of JSON at full precision. A number
// that is not finite becomes the string "inf", "-inf" or "nan".
func JSON(w io.Writer) RunOption { return func(o *runOptions) { o.json = w } }

func (e *Engine) runOptions(options []RunOption) runOptions {
	o := runOptions{seed: 1, output: &e.output}
	for _, apply := range options {
		apply(&o)
	}
	return o
}

// warningsPerPlace keeps a loop from burying the other warnings.
const warningsPerPlace = 5

// grace is how long a cancelled run has to stop by itself and say where it was.
const (
	grace      = 150 * time.Millisecond
	mostGraces = 10
)

// run is the state of one run, or of one isolated call within it.
type run struct {
	engine  *Engine
	files   *source.Set
	inputs  *inputs
	memory  *machine.Meter
	workers int
	floats  bool
	parent  *run // of an isolated call
	output  io.Writer
	made    []outcome   // calls that a formula made before it came to the VM
	watched atomic.Bool // a function in a formula has asked for the context

	mu       sync.Mutex
	over     bool
	caller   parser.Pos // the script's call into a module written in Tengo, while it lasts
	earlier  []Warning  // of a session's earlier inputs
	warnings []Warning
	raised   map[parser.Pos][]string
	noted    map[parser.Pos][]string
	places   map[Position][]string
}

type runKey struct{}

func (e *Engine) newRun(files *source.Set, output io.Writer) *run {
	memory := machine.NewMeter(e.options.Limits.Memory)
	return &run{engine: e, files: files, inputs: &inputs{}, memory: memory, workers: e.options.Workers, output: output}
}

func (r *run) setting(ctx context.Context, random machine.Random) machine.Setting {
	ctx = context.WithValue(ctx, runKey{}, r)
	return machine.Setting{Ctx: ctx, Memory: r.memory, Output: r, Warn: r.warnAt, Random: random, Floats: r.floats}
}

// execute does work on t under the time limit. If a Go function ignores the
// cancellation, execute leaves it behind: t is then of no further use, and the
// result is not done.
func (r *run) execute(ctx context.Context, t *machine.Thread, random machine.Random, work func() error) (done bool, err error) {
	defer r.end()
	defer r.memory.Rest()
	ctx, cancel := r.limited(ctx)
	defer cancel()
	result := make(chan error, 1)
	do := func() error { return t.Do(r.setting(ctx, random), work) }
	for _, around := range r.engine.around {
		inner := do
		do = func() error { return around(ctx, inner) }
	}
	go func() { result <- do() }()
	select {
	case err = <-result:
	case <-ctx.Done():
		done, err = awaitStop(t, result)
		if !done {
			return false, placed(r.files, &source.Error{Pos: t.LastCall(), Err: context.Cause(ctx)})
		}
	}
	if err != nil {
		return true, placed(r.files, err)
	}
	return true, nil
}

// awaitStop gives a cancelled thread its grace. One that is amid the script's values
// gets several: it is probably only waiting for a processor, and a session is about to
// restore those values.
func awaitStop(t *machine.Thread, result <-chan error) (done bool, err error) {
	for range mostGraces {
		select {
		case err = <-result:
			return true, err
		case <-time.After(grace):
		}
		if t.IsAway() {
			break
		}
	}
	return false, nil
}

// limited returns a context that ends at the time limit.
func (r *run) limited(ctx context.Context) (context.Context, context.CancelFunc) {
	limit := r.engine.options.Limits.Time
	if limit > 0 {
		return context.WithTimeoutCause(ctx, limit, timeLimit(limit))
	}
	return ctx, func() {}
}

type timeLimit time.Duration

func (t timeLimit) Error() string {
	return "the script ran past its time limit of " + time.Duration(t).String()
}

func (timeLimit) Unwrap() []error { return []error{ErrLimit, context.DeadlineExceeded} }

// end cuts off whatever is still running from the host.
func (r *run) end() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.over = true
}

func (r *run) ended() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.over
}

// Write passes the script's output on while the run lasts.
func (r *run) Write(p []byte) (int, error) {
	if r.ended() {
		return 0, errors.New("the run has ended")
	}
	return r.output.Write(p)
}

// admit reports whether a message is new among the few that its place may have.
func admit[P comparable](seen *map[P][]string, place P, message string, most int) bool {
	earlier := (*seen)[place]
	if len(earlier) >= most || slices.Contains(earlier, message) {
		return false
	}
	if *seen == nil {
		*seen = map[P][]string{}
	}
	(*seen)[place] = append(earlier, message)
	return true
}

// warnAt drops a repeat before the costly search for its line.
func (r *run) warnAt(pos parser.Pos, message string) {
	r.mu.Lock()
	if !r.over && r.caller.IsValid() && r.inModule(r.files.Name(pos)) {
		pos = r.caller
	}
	fresh := !r.over && admit(&r.raised, pos, message, warningsPerPlace+1)
	var place Position
	if fresh {
		place = position(r.files, pos)
	}
	r.mu.Unlock()
	if fresh {
		r.warn(Warning{Position: place, Message: message})
	}
}

func (r *run) warn(w Warning) {
	r.mu.Lock()
	if !r.over && r.caller.IsValid() && r.inModule(w.File) { // replayed from a parallel call
		w.Position = position(r.files, r.caller)
	}
	fresh := !r.over && admit(&r.places, w.Position, w.Message, warningsPerPlace+1)
	if fresh {
		if len(r.places[w.Position]) > warningsPerPlace {
			w.Message = "more warnings from this place are left out"
		}
		r.warnings = append(r.warnings, w)
	}
	r.mu.Unlock()
	report := r.engine.options.Warn
	if fresh && report != nil && r.parent == nil {
		report(w)
	}
}

func (r *run) warnAll(doubts []*source.Error) {
	for _, doubt := range doubts {
		r.warnAt(doubt.Pos, doubt.Error())
	}
}

func (r *run) warningsSoFar() []Warning {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.warnings)
}
