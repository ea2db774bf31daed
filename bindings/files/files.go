// Package files holds the script modules that read and write files: trace, plot
// and report, and the writing of tables. They go beside those of bindings.Core.
package files

import (
	"context"
	"io"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
)

// Modules returns the modules that touch files.
func Modules() []runtime.Module {
	return []runtime.Module{
		traceModule(), tableFileModule(), withNetworkFigure(plotModule()), reportModule(), compareModule(), diagnoseModule(),
	}
}

// Run tells the modules about one run of a script, or one session.
type Run struct {
	// Out is the folder for relative paths that the script writes to. It is made
	// when needed. The default is the current folder.
	Out string
	// Stdin is what the path "-" reads. Nil refuses that path.
	Stdin io.Reader
	// Version, Seed and Sources go into reports, so that the run can be repeated.
	Version string
	Seed    uint64
	Sources []runtime.Source
	// Store, if not nil, keeps the points of sweeps. It serves this run alone.
	Store *Store
}

// With returns the context in which to run the script.
func With(ctx context.Context, run Run) context.Context {
	r := &provenance.Run{Out: run.Out, Version: run.Version, Seed: run.Seed, Sources: run.Sources}
	stdin := run.Stdin
	if run.Store != nil {
		stdin = run.Store.spoolStdin(stdin)
		ctx = provenance.WithStore(ctx, run.Store.begin(r))
	}
	r.SetStdin(run.Stdin, stdin)
	return provenance.With(ctx, r)
}

// NoteRead serves as an engine's [runtime.Options.Read], so that reports and the
// store also cover the files that a script reads with the module os.
func NoteRead(ctx context.Context, path string) error {
	if path == "-" { // to os, a file like any other
		path = "./-"
	}
	return provenance.NoteFile(ctx, path)
}
