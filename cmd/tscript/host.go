package main

import (
	"context"
	"io"
	"slices"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/cmd/tscript/internal/console"
	"github.com/tscript/tscript/runtime"
)

// host joins the flags and the standard streams to an engine.
type host struct {
	flags   flags
	stdin   io.Reader
	stdout  io.Writer
	console *console.Console
	store   *files.Store // nil without --store
	library library
	helpErr error // cobra gives help no way to fail
}

// engine offers every module. Scripts are imported from beside the importer.
func (h *host) engine() (*runtime.Engine, error) {
	printed := h.stdout
	if h.flags.json {
		printed = h.console.Stderr
	}
	options := runtime.Options{
		Modules: slices.Concat(bindings.Core(), files.Modules()),
		Limits:  h.flags.limits,
		Read:    files.NoteRead,
		System:  true,
		Import:  h.importScript,
		Output:  h.console.Above(printed),
		Terminal: func() runtime.Terminal {
			if h.store != nil && h.store.Sweeping() {
				return runtime.Terminal{}
			}
			return console.Describe(printed)
		},
		Warn:     h.console.Warn,
		Note:     h.console.Note,
		Progress: h.console.Progress,
		Workers:  h.flags.workers,
	}
	if h.flags.shards > 0 { // the run that finishes the study prints and warns
		options.Modules = append(options.Modules, files.ShardModule())
		options.Output = nil
		options.Warn = nil
		options.Note = nil
	}
	return runtime.New(options)
}

func (h *host) runOptions() []runtime.RunOption {
	options := []runtime.RunOption{runtime.Seed(h.flags.seed)}
	if h.flags.json && h.flags.shards == 0 {
		options = append(options, runtime.JSON(h.console.Above(h.stdout)))
	}
	return options
}

// describeRun tells the file modules where to write and what a report should say.
func (h *host) describeRun(ctx context.Context, sources []runtime.Source) context.Context {
	return files.With(ctx, files.Run{
		Out: h.flags.out, Stdin: h.stdin, Version: version(), Seed: h.flags.seed, Sources: sources, Store: h.store,
	})
}
