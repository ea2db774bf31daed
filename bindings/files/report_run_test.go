package files

import (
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
	for _, path := range []string{"in.txt", "-"} {
		if err := provenance.NoteFile(ctx, path); err != nil {
			t.Fatal(err)
		}
	}

	r, err := describeRun(ctx)
	if err != nil {
		t.Fatal(err)
	}
	if got := strings.Join(r.Command, " "); got != "tscript run dimension --seed 7 --set dt=0.01" {
		t.Errorf("command %q", got)
	}
	if r.Scripts[0].SHA256 != abc || !slices.Equal(r.Inputs, []report.File{{Name: "-"}, {Name: "in.txt", SHA256: abc}}) {
		t.Errorf("scripts %v, inputs %v", r.Scripts, r.Inputs)
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "a stream") {
		t.Errorf("warnings %q", warnings)
	}
}
