package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"slices"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/runtime"
)

// host joins the flags and the standard streams to an engine.
type host struct {
	flags   flags
	stdin   io.Reader
	stdout  io.Writer
	console *console
	store   *files.Store // nil without --store
	helpErr error        // cobra gives help no way to fail
}

// engine offers every module. Scripts are imported from beside the importer.
func (h *host) engine() (*runtime.Engine, error) {
	printed := h.stdout
	if h.flags.json {
		printed = h.console.stderr
	}
	options := runtime.Options{
		Modules: slices.Concat(bindings.Core(), files.Modules()),
		Limits:  h.flags.limits,
		Read:    files.NoteRead,
		System:  true,
		Import:  h.importScript,
		Output:  h.console.above(printed),
		Terminal: func() runtime.Terminal {
			if h.store != nil && h.store.Sweeping() {
				return runtime.Terminal{}
			}
			return describeTerminal(printed)
		},
		Warn:     h.console.warn,
		Progress: h.console.progress,
		Workers:  h.flags.workers,
	}
	if h.flags.shards > 0 { // the run that finishes the study prints and warns
		options.Modules = append(options.Modules, files.ShardModule())
		options.Output, options.Warn = nil, nil
	}
	return runtime.New(options)
}

func (h *host) runOptions() []runtime.RunOption {
	options := []runtime.RunOption{runtime.Seed(h.flags.seed)}
	if h.flags.json && h.flags.shards == 0 {
		options = append(options, runtime.JSON(h.console.above(h.stdout)))
	}
	return options
}

// describeRun tells the file modules where to write and what a report should say.
func (h *host) describeRun(ctx context.Context, sources []runtime.Source) context.Context {
	return files.With(ctx, files.Run{Out: h.flags.out, Stdin: h.stdin, Version: version(), Seed: h.flags.seed, Sources: sources, Store: h.store})
}

// interrupted is the cause of a cancellation by Ctrl-C.
type interrupted struct{}

func (interrupted) Error() string { return "interrupted" }
func (interrupted) Unwrap() error { return context.Canceled }

// interruptible returns a context that Ctrl-C cancels, until stop is called.
func interruptible(ctx context.Context) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt)
	go func() {
		select {
		case <-signals:
			cancel(interrupted{})
		case <-ctx.Done():
		}
	}()
	return ctx, func() {
		signal.Stop(signals)
		cancel(nil)
	}
}
