package main

import (
	"bytes"
	"flag"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/scripts"
)

var studySeeds = flag.Int("seeds", 1, "run each bundled study with the seeds from 1 to this")

// expectedWarnings holds, for each study that sets out to show a method's
// limits, what every one of its warnings must say.
var expectedWarnings = map[string][]string{
	"link_accuracy":  {"warning: link.", "more warnings from this place"},
	"ar1_mixture":    {"the exponential tail does not yet dominate"},
	"fading_channel": {"the interval cannot be trusted"},
	"fbm_or_mmpp":    {"fit.mmpp:"},
}

// tscript runs a command that must succeed.
func tscript(t *testing.T, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if code := execute(args, strings.NewReader(""), &out, &errs); code != 0 {
		t.Fatalf("tscript %s exits with %d:\n%s%s", strings.Join(args, " "), code, &out, &errs)
	}
	return out.String(), errs.String()
}

// TestStudies leans on the studies' own checks, which fail the run.
func TestStudies(t *testing.T) {
	for _, study := range scripts.All() {
		t.Run(study.Name, func(t *testing.T) {
			tscript(t, "check", filepath.Join("..", "..", "scripts", study.Name+".tengo"))
			if !bytes.Contains(study.Source, []byte(".expect(")) {
				t.Error("it checks none of its results")
			}
			out := t.TempDir()
			stdout, stderr := tscript(t, "run", study.Name, "--out", out)
			written, _ := filepath.Glob(filepath.Join(out, "*"))
			hasResult := strings.Contains(stdout, "---") || strings.Contains(stdout, "Provision ")
			if len(written) == 0 || !hasResult {
				t.Errorf("it should write a file and print a table or a verdict; it writes %v and prints:\n%s", written, stdout)
			}
			for warning := range strings.Lines(stderr) {
				says := func(text string) bool { return strings.Contains(warning, text) }
				if !says(": note: ") && !slices.ContainsFunc(expectedWarnings[study.Name], says) {
					t.Errorf("unexpected: %s", warning)
				}
			}
			for seed := 2; seed <= *studySeeds; seed++ {
				t.Run(strconv.Itoa(seed), func(t *testing.T) { tscript(t, "run", study.Name, "--out", out, "--seed", strconv.Itoa(seed)) })
			}
		})
	}
}

func TestManualListsEveryStudy(t *testing.T) {
	page := readManual(t, "studies.md")
	for _, study := range scripts.All() {
		if !strings.Contains(page, "| `"+study.Name+"` |") {
			t.Errorf("docs/studies.md has no row for %s", study.Name)
		}
	}
}
