package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// measure times a row's script at size n. The input file stays until the next row writes its own.
func (b *bench) measure(ctx context.Context, r row, n int) (usage, error) {
	script := fmt.Sprintf("n := %d\n", n)
	if r.input != nil {
		if err := os.RemoveAll(b.inputFile()); err != nil {
			return usage{}, err
		}
		total, err := r.input(ctx, b, b.inputFile(), n)
		if err != nil {
			return usage{}, err
		}
		script += fmt.Sprintf("file := %q\ntotal := %f\n", b.inputFile(), total)
	}
	script += r.script

	timed, answer, err := b.verify(ctx, script, r.checks)
	if err != nil {
		return usage{}, err
	}
	return b.repeat(func() (usage, error) {
		got, u, err := b.eval(ctx, script, timed, r.oneThread)
		if err == nil && !slices.Equal(got, answer) {
			err = fmt.Errorf("the same seed gave %v, and then %v", answer, got)
		}
		return u, err
	})
}

func (b *bench) inputFile() string { return filepath.Join(b.scratch, "input") }

// verify makes all checks in one run on all cores, which also warms the caches.
// It returns the expressions for the timed runs, and the values that they must repeat.
func (b *bench) verify(ctx context.Context, script string, checks []check) (timed []string, answer []float64, err error) {
	var expressions []string
	for _, c := range checks {
		expressions = append(expressions, c.got, c.want)
	}
	values, _, err := b.eval(ctx, script, expressions, false)
	if err != nil {
		return nil, nil, err
	}
	for i, c := range checks {
		got, want := values[2*i], values[2*i+1]
		if !near(got, want, c.tolerance) {
			err = errors.Join(err, fmt.Errorf("%s is %v; it should be %v", c.got, got, want))
		}
		if !c.costly {
			timed, answer = append(timed, c.got), append(answer, got)
		}
	}
	return timed, answer, err
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// eval runs a script, and returns the values of some expressions at its end.
func (b *bench) eval(ctx context.Context, script string, expressions []string, oneThread bool) ([]float64, usage, error) {
	var env []string
	if oneThread {
		env = []string{"GOMAXPROCS=1"} // unlike --workers 1, this holds the garbage collector too
	}
	u, err := execute(ctx, env, b.tscript, "eval", "--json", script+"\n["+strings.Join(expressions, ", ")+"]")
	if err != nil {
		return nil, u, err
	}
	var values []float64
	if json.Unmarshal([]byte(u.output), &values) != nil || len(values) != len(expressions) {
		return nil, u, fmt.Errorf("the answer %q is not %d numbers", u.output, len(expressions))
	}
	return values, u, nil
}
