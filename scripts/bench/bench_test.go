package main

import (
	"errors"
	"strings"
	"testing"
)

func TestBothSidesComputeEachFormula(t *testing.T) {
	for _, f := range formulas() {
		ours, errOurs := withTscript(t.Context(), f.text)
		theirs, errTheirs := withExpr(f.text)
		if err := errors.Join(errOurs, errTheirs); err != nil {
			t.Fatal(err)
		}
		for _, eval := range append(theirs, ours) {
			if _, err := f.time(eval, 100); err != nil {
				t.Errorf("%s: %v", f.text, err)
			}
		}
	}
}

func TestVerdicts(t *testing.T) {
	timed, counted := row{target: 0.5, maxBytes: 100e6}, row{n: 1e6, peerItems: 1e3, target: 200}
	for _, c := range []struct {
		row  row
		ours usage
		want string
	}{
		{timed, usage{seconds: 0.8, bytes: 90e6}, "| 0.40 | ≤ 0.5, 100 MB | yes |"},
		{timed, usage{seconds: 0.8, bytes: 110e6}, "| 0.40 | ≤ 0.5, 100 MB | **no** |"},
		{timed, usage{seconds: 1.2}, "| 0.60 | ≤ 0.5 | **no** |"},
		{counted, usage{seconds: 8}, "| 250 | rate ≥ 200 | yes |"},
		{counted, usage{seconds: 20}, "| 100 | rate ≥ 200 | **no** |"},
	} {
		if got := compare(c.row, c.ours, 2); !strings.HasSuffix(got, c.want) {
			t.Errorf("got %s, want it to end in %s", got, c.want)
		}
	}
}

// One build serves: the rows' scripts still run, an absent peer is skipped, and a wrong answer fails.
func TestRows(t *testing.T) {
	b := &bench{peers: t.TempDir(), scratch: t.TempDir(), runs: 1}
	if err := b.build(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, r := range rows() {
		for i := range r.checks {
			r.checks[i].tolerance = 1e6 // the real ones need the full size
		}
		if _, err := b.measure(t.Context(), r, 320*64); err != nil && !errors.Is(err, errAbsent) {
			t.Errorf("%s: %v", r.name, err)
		}
	}
	r := row{script: "x := 2 * n", n: 3, checks: []check{{got: "x", want: "6"}}, peer: fftw(10)}
	if line, err := b.ratioLine(t.Context(), r); err != nil || !strings.Contains(line, "fgn_fftw.c is absent") {
		t.Errorf("without the peer: %s, %v", line, err)
	}
	r.n = 4
	if _, err := b.ratioLine(t.Context(), r); err == nil || err.Error() != "x is 8; it should be 6" {
		t.Errorf("with a wrong answer: %v", err)
	}
}
