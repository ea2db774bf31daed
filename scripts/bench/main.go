// Command bench times the tscript command beside other programs that do the same
// work, checks its answers, and prints the ratios as a Markdown table.
//
//	go -C scripts/bench run . [-rows fgn,mm1] [-ten] [-runs 5] [-peers DIR] [-tscript FILE]
//
// It is a module of its own, so that users of tscript do not depend on expr.
// docs/performance.md explains the comparisons. A wrong answer gives exit code 1;
// a missed target does not, since times depend on the machine.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

// bench holds the settings of a run, and what it has built so far.
type bench struct {
	tscript string // the command under test
	peers   string // the folder with the peers' sources
	scratch string
	runs    int
}

func main() {
	var b bench
	rows := flag.String("rows", "", "run only these `rows`, separated by commas: "+strings.Join(groups(), ", "))
	ten := flag.Bool("ten", false, "compare each row with itself at ten times the size, and not with its peer")
	flag.IntVar(&b.runs, "runs", 5, "take the median of this `number` of runs")
	flag.StringVar(&b.peers, "peers", filepath.FromSlash("../../../shared/peers"), "the `folder` with the peers' sources")
	flag.StringVar(&b.tscript, "tscript", "", "time this `binary`, and not one built from the working tree")
	flag.Parse()

	chosen, err := choose(*rows)
	if err == nil && (b.runs < 1 || flag.NArg() > 0) {
		err = errors.New("there are no arguments but flags, and -runs must be at least 1")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(2)
	}
	if err := b.run(chosen, *ten, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

const formulaGroup = "formula"

// groups lists the names that -rows takes.
func groups() []string {
	var names []string
	for _, r := range rows() {
		names = append(names, r.group)
	}
	return append(slices.Compact(names), formulaGroup)
}

func choose(list string) ([]string, error) {
	if list == "" {
		return groups(), nil
	}
	chosen := strings.Split(list, ",")
	for _, name := range chosen {
		if !slices.Contains(groups(), name) {
			return nil, fmt.Errorf("there is no row %q; choose from %s", name, strings.Join(groups(), ", "))
		}
	}
	return chosen, nil
}

// run prints each line as soon as it is measured. A row that fails does not stop the others.
func (b *bench) run(chosen []string, ten bool, w io.Writer) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if b.scratch, err = os.MkdirTemp("", "tscript-bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.scratch)) }()
	if b.tscript == "" && !slices.Equal(chosen, []string{formulaGroup}) {
		if err := b.build(ctx); err != nil {
			return err
		}
	}

	header, measure := ratioHeader, b.ratioLine
	if ten {
		header, measure = growthHeader, b.growthLine
	}
	fmt.Fprintf(w, "%s, median of %d\n\n%s\n", machine(), b.runs, header)
	var failures []error
	report := func(name, line string, err error) {
		switch {
		case ctx.Err() != nil:
		case errors.Is(err, errAbsent):
			fmt.Fprintln(w, cells(name, "skipped: "+err.Error()))
		case err != nil:
			fmt.Fprintln(w, cells(name, "**failed**"))
			failures = append(failures, fmt.Errorf("%s: %w", name, err))
		default:
			fmt.Fprintln(w, line)
		}
	}
	for _, r := range rows() {
		if slices.Contains(chosen, r.group) && (!ten || r.grows()) {
			line, err := measure(ctx, r)
			report(r.name, line, err)
		}
	}
	if slices.Contains(chosen, formulaGroup) && !ten {
		for _, f := range formulas() {
			line, err := b.formulaLine(ctx, f)
			report(f.name(), line, err)
		}
	}
	return errors.Join(append(failures, ctx.Err())...)
}

func (b *bench) build(ctx context.Context) error {
	b.tscript = b.executable("tscript")
	_, err := execute(ctx, nil, "go", "build", "-o", b.tscript, "github.com/tscript/tscript/cmd/tscript")
	return err
}
