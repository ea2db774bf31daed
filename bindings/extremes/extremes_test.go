//go:build unix

package extremes

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	all     = flag.String("all", "", "run every case whose code matches this `pattern`")
	from    = flag.String("from", "", "run the cases in this `file`, one a line")
	allowed = flag.Duration("allowed", 20*time.Millisecond, "the processor time after which a case is cancelled")
	share   = flag.Float64("probes", 0.3, "the share of the methods to try on each new law or model")
	show    = flag.Bool("outcomes", false, "print the outcome of every case")
)

const (
	sampleSize = 1000
	promised   = 200 * time.Millisecond
	hung       = time.Minute // the sample looks only for work that never stops
)

func TestMain(m *testing.M) {
	durations := os.Getenv(workerVariable)
	if durations == "" {
		os.Exit(m.Run())
	}
	if err := serve(durations); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func TestExtremes(t *testing.T) {
	cases, skipped := allCases()
	if len(skipped) > 0 {
		t.Logf("not varied, since their examples end in another call: %v", skipped)
	}
	r := &runner{t: t, wait: promised}
	defer r.stop()
	random := rand.New(rand.NewPCG(*seed, 0))
	switch {
	case *from != "":
		cases = readCases(t, *from)
	case *all != "":
		pattern := regexp.MustCompile(*all)
		cases = slices.DeleteFunc(cases, func(c []string) bool { return !pattern.MatchString(c[0]) })
	default:
		random.Shuffle(len(cases), func(i, j int) { cases[i], cases[j] = cases[j], cases[i] })
		cases, r.wait = slices.AppendSeq(cases[:sampleSize], slices.Chunk(known, 1)), hung
	}
	for _, c := range cases {
		if r.check(c[0]) {
			for _, probe := range c[1:] {
				if random.Float64() < *share {
					r.check(probe)
				}
			}
		}
	}
	t.Logf("%d cases", r.count)
}

func readCases(t *testing.T, path string) (cases [][]string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		cases = append(cases, []string{strings.TrimSpace(line)})
	}
	return cases
}

// runner feeds cases to a worker, and replaces a worker that has died.
type runner struct {
	t      *testing.T
	wait   time.Duration
	count  int
	cmd    *exec.Cmd
	in     io.WriteCloser
	out    *bufio.Reader
	stderr bytes.Buffer
}

// check reports a fault in one case, and returns whether the case gave a value.
func (r *runner) check(code string) bool {
	r.count++
	outcome, err := r.ask(code)
	if err != nil || strings.HasPrefix(outcome, fatal) {
		if r.stop(); err != nil {
			outcome = fmt.Sprintf("crash: %v: %.300q", err, r.stderr.String())
		}
	}
	if *show {
		fmt.Printf("%s\t%s\n", code, outcome)
	}
	if outcome != succeeded && outcome != cancelled && !strings.HasPrefix(outcome, refused) {
		r.t.Errorf("%s\n%s", code, outcome)
	}
	return outcome == succeeded
}

func (r *runner) ask(code string) (outcome string, err error) {
	if r.cmd == nil {
		r.start()
	}
	if _, err = fmt.Fprintf(r.in, "%q\n", code); err == nil {
		outcome, err = r.out.ReadString('\n')
	}
	return strings.TrimSpace(outcome), err
}

func (r *runner) start() {
	self, err := os.Executable()
	if err != nil {
		r.t.Fatal(err)
	}
	r.cmd = exec.CommandContext(r.t.Context(), self)
	r.cmd.Dir = r.t.TempDir() // for the files that examples write
	r.cmd.Env = append(os.Environ(), fmt.Sprintf("%s=%d %d", workerVariable, *allowed, r.wait))
	r.stderr.Reset()
	r.cmd.Stderr = &r.stderr
	out, err := r.cmd.StdoutPipe()
	if err == nil {
		r.in, err = r.cmd.StdinPipe()
	}
	if err == nil {
		err = r.cmd.Start()
	}
	if err != nil {
		r.t.Fatal(err)
	}
	r.out = bufio.NewReader(out)
}

func (r *runner) stop() {
	if r.cmd != nil {
		_ = r.in.Close()
		_ = r.cmd.Wait() // check reports a crash
		r.cmd = nil
	}
}
