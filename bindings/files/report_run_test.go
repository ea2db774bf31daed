package files

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/report"
)

func TestDescribeRun(t *testing.T) {
	const abc = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2
	t.Chdir(t.TempDir())
	if err := os.WriteFile("in.txt", []byte("abc"), 0o600); err != nil {
		t.Fatal(err)
	}
	var warnings []string
	ctx := With(t.Context(), Run{Seed: 7, Sources: []runtime.Source{{Name: "dimension.tengo", Text: "abc"}}})
	ctx = job.With(ctx, job.Hooks{Warn: func(m string) { warnings = append(warnings, m) }})
	provenance.NoteParam(ctx, "dt", "0.01")
	provenance.NoteParam(ctx, "trace", "http://ops:s@cret@localhost:9090")
	for _, path := range []string{"in.txt", "-"} {
		if err := provenance.NoteFile(ctx, path); err != nil {
			t.Fatal(err)
		}
	}

	r, err := describeRun(ctx)
	if err != nil {
		t.Fatal(err)
	}
	got := strings.Join(r.Command, " ")
	if got != "tscript run dimension --seed 7 --set dt=0.01 --set trace=http://ops:xxxxx@localhost:9090" {
		t.Errorf("command %q", got)
	}
	if r.Scripts[0].SHA256 != abc || !slices.Equal(r.Inputs, []report.File{{Name: "-"}, {Name: "in.txt", SHA256: abc}}) {
		t.Errorf("scripts %v, inputs %v", r.Scripts, r.Inputs)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "a stream") {
		t.Errorf("warnings %q", warnings)
	}
}

func TestFetchedDataAreListed(t *testing.T) {
	ctx := With(t.Context(), Run{})
	for range 2 {
		provenance.NoteFetch(ctx, "up at a server", provenance.Sum{0xab})
	}
	r, err := describeRun(ctx)
	want := []report.File{{Name: "up at a server", SHA256: "ab" + strings.Repeat("0", 62)}}
	if err != nil || !slices.Equal(r.Inputs, want) {
		t.Errorf("inputs %v, %v", r.Inputs, err)
	}
}

func TestFileThatChangedBeforeItsHashHasNone(t *testing.T) {
	t.Chdir(t.TempDir())
	ctx := With(t.Context(), Run{Sources: []runtime.Source{{Name: "quiet.tengo"}}})
	err := errors.Join(os.WriteFile("in.txt", []byte("1"), 0o600), provenance.NoteFile(ctx, "in.txt"), os.WriteFile("in.txt", nil, 0o600))
	if err != nil {
		t.Fatal(err)
	}
	if r, err := describeRun(ctx); err != nil || !slices.Equal(r.Inputs, []report.File{{Name: "in.txt"}}) {
		t.Errorf("inputs %v, %v", r.Inputs, err)
	}
}
