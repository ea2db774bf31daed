//go:build unix

package extremes

import (
	"bufio"
	"bytes"
	"flag"
	"fmt"
	"hash/fnv"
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
	allowed = flag.Duration("allowed", 250*time.Millisecond, "the processor time after which a case is cancelled, and goes unjudged")
	share   = flag.Float64("probes", 0.3, "the share of the methods to try on each new law or model")
	show    = flag.Bool("outcomes", false, "print the outcome of every case")
)

const (
	sampleSize = 1000
	promised   = 200 * time.Millisecond
	hung       = time.Minute // the sample looks only for work that never stops
	// mostUnjudged is the share of the sample that may run out of time. About a
	// quarter of that does, so a slow processor fails no test.
	mostUnjudged = 0.08
)

func TestMain(m *testing.M) {
	if os.Getenv(workerVariable) == "" {
		os.Exit(m.Run())
	}
	if err := serve(); err != nil {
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
	sampled := *from == "" && *all == ""
	switch {
	case *from != "":
		cases = readCases(t, *from)
	case *all != "":
		pattern := regexp.MustCompile(*all)
		cases = slices.DeleteFunc(cases, func(c []string) bool { return !pattern.MatchString(c[0]) })
	default:
		cases, r.wait = sample(cases), hung
	}
	for _, c := range cases {
		if r.check(c[0], *allowed) != succeeded {
			continue
		}
		for _, probe := range c[1:] {
			if lot(probe) < *share {
				r.check(probe, *allowed)
			}
		}
	}
	t.Logf("%d cases were judged, and these %d ran out of time:\n%s", r.judged, len(r.unjudged), strings.Join(r.unjudged, "\n"))
	if sampled && float64(len(r.unjudged)) > mostUnjudged*float64(r.judged) {
		t.Error("too many cases ran out of time")
	}
}

func TestKnownFaultsStayMended(t *testing.T) {
	r := &runner{t: t, wait: hung}
	defer r.stop()
	for _, code := range known {
		if r.check(code, hung) == cancelled {
			t.Errorf("%s does not end", code)
		}
	}
	for _, code := range slow {
		r.check(code, 0)
	}
}

// lot returns a number in [0, 1) that follows from the seed and the code alone, so that
// neither the timing of other cases nor a new function changes which cases are drawn.
func lot(code string) float64 {
	hash := fnv.New64a()
	_, _ = io.WriteString(hash, code) // a hash takes any input
	return rand.New(rand.NewPCG(*seed, hash.Sum64())).Float64()
}

func sample(cases [][]string) [][]string {
	drawn := sampleSize / float64(len(cases))
	return slices.DeleteFunc(cases, func(c []string) bool { return lot(c[0]) >= drawn })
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
	t        *testing.T
	wait     time.Duration
	judged   int
	unjudged []string // the cases that were cancelled before they had an outcome
	cmd      *exec.Cmd
	in       io.WriteCloser
	out      *bufio.Reader
	stderr   bytes.Buffer
}

// check reports a fault in one case, and returns its outcome.
func (r *runner) check(code string, allowed time.Duration) string {
	outcome, err := r.ask(code, allowed)
	if err != nil || strings.HasPrefix(outcome, fatal) {
		r.stop()
	}
	if err != nil {
		outcome = fmt.Sprintf("crash: %v: %.300q", err, r.stderr.String())
	}
	if *show {
		fmt.Printf("%s\t%s\n", code, outcome)
	}
	if outcome == cancelled {
		r.unjudged = append(r.unjudged, code)
		return outcome
	}
	r.judged++
	if outcome != succeeded && !strings.HasPrefix(outcome, refused) {
		r.t.Errorf("%s\n%s", code, outcome)
	}
	return outcome
}

func (r *runner) ask(code string, allowed time.Duration) (outcome string, err error) {
	if r.cmd == nil {
		r.start()
	}
	if _, err = fmt.Fprintf(r.in, requestFormat+"\n", allowed, r.wait, code); err == nil {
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
	r.cmd.Env = append(os.Environ(), workerVariable+"=1")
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
