package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/cmd/tscript/internal/testenv"
)

// workplace is a folder in which tscript runs as a process of its own.
type workplace struct {
	*testing.T
	dir, program string
}

func newWorkplace(t *testing.T, dir, study string) workplace {
	t.Helper()
	w := workplace{t, dir, "tscript"} // TestMain puts it on the PATH
	w.must(os.MkdirAll(dir, 0o777))
	w.must(os.WriteFile(filepath.Join(dir, "count.tengo"), []byte(counter), 0o600))
	w.must(os.WriteFile(filepath.Join(dir, "study.tengo"), []byte(study), 0o600))
	return w
}

func (w workplace) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

// patience is generous, since it only ends a test that has failed.
const patience = 3 * time.Minute

type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
}

func (w workplace) start(args ...string) *process {
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), patience)
	w.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, w.program, args...)}
	p.Dir, p.Env, p.Stdout, p.Stderr = w.dir, append(os.Environ(), "WORK="+w.dir), &p.stdout, &p.stderr
	w.must(p.Start())
	return p
}

func (w workplace) succeed(p *process) *process {
	w.Helper()
	if err := p.Wait(); err != nil {
		w.Fatalf("%q: %v\n%s", p.Args, err, &p.stderr)
	}
	return p
}

// fail waits for a process that must fail with a message.
func (w workplace) fail(p *process, message string) {
	w.Helper()
	err := p.Wait()
	if p.ProcessState.ExitCode() != exitFailed || !strings.Contains(p.stderr.String(), message) {
		w.Fatalf("%q: %v, want a failure with %q:\n%s", p.Args, err, message, &p.stderr)
	}
}

func (w workplace) run(args ...string) *process {
	w.Helper()
	return w.succeed(w.start(args...))
}

func (w workplace) same(got, want *process) {
	w.Helper()
	if got.stdout.String() != want.stdout.String() || got.stderr.String() != want.stderr.String() {
		w.Errorf("%q printed\n%s%s\nwant\n%s%s", got.Args, &got.stdout, &got.stderr, &want.stdout, &want.stderr)
	}
}

func (w workplace) until(what string, holds func() bool) {
	w.Helper()
	for start := time.Now(); !holds(); time.Sleep(2*time.Millisecond + time.Since(start)/50) {
		if time.Since(start) > patience {
			w.Fatal("gave up waiting until " + what)
		}
	}
}

// computed returns the number of calls of counter since it last asked.
func (w workplace) computed() int {
	path := filepath.Join(w.dir, "computed")
	marks, _ := os.ReadFile(path)
	w.must(os.RemoveAll(path))
	return len(marks)
}

func (w workplace) records(store string) []string {
	names, err := filepath.Glob(filepath.Join(w.dir, store, "points", "*", "*.point"))
	w.must(err)
	return names
}

const twoSweeps = `study := import("study"); rand := import("rand"); count := import("./count")
point := func(scale) {
	return func(p) {
		count()
		import("times").sleep(3000000)
		print("at", p.i)
		if p.i % 10 == 0 { study.warn("round " + p.i) }
		return scale * rand.float()
	}
}
a := study.sweep({i: range(0, 30)}, point(1))
export study.sweep({i: range(0, 30)}, point(a.value.sum()))`

func TestKilledRunsResume(t *testing.T) {
	w := newWorkplace(t, t.TempDir(), twoSweeps)
	args := []string{"run", "study.tengo", "--json", "--workers=2"}
	want := w.run(args...)
	args = append(args, "--store=s")
	for _, least := range []int{1, 17, 30, 41} {
		p := w.start(args...)
		w.until("points are stored", func() bool { return len(w.records("s")) >= least })
		_, _ = p.Process.Kill(), p.Wait()
	}
	records := w.records("s")
	w.must(os.Truncate(records[0], 100))
	w.must(os.Truncate(records[1], 0))
	const newer = "tscript-point 2 of another kind"
	w.must(os.WriteFile(records[2], []byte(newer), 0o600))
	w.computed()

	w.same(w.run(args...), want)
	if got, want := w.computed(), 60-len(records)+3; got != want {
		t.Errorf("%d points were computed, want %d", got, want)
	}
	if got, _ := os.ReadFile(records[2]); string(got) != newer {
		t.Errorf("the newer record now holds %q", got)
	}
}

func TestProcessesShareAStore(t *testing.T) {
	w := newWorkplace(t, t.TempDir(), twoSweeps)
	want := w.run("run", "study.tengo", "--json")
	var whole, shards []*process
	for i := range 3 {
		whole = append(whole, w.start("run", "study.tengo", "--json", "--store=s"))
		shards = append(shards, w.start("run", "study.tengo", "--store=s", fmt.Sprintf("--shard=%d/3", i+1)))
	}
	for i := range whole {
		w.same(w.succeed(whole[i]), want)
		w.succeed(shards[i])
	}
	if n := len(w.records("s")); n != 60 {
		t.Errorf("the store holds %d points, want 60", n)
	}
}

func TestBuildsOfOneVersionShareNothing(t *testing.T) {
	w := newWorkplace(t, t.TempDir(), twoSweeps)
	w.run("run", "study.tengo", "--store=s")
	path, err := exec.LookPath(w.program)
	w.must(err)
	program, err := os.ReadFile(path)
	w.must(err)
	for change, want := range map[string]int{"": 0, "\x00": 60} {
		w.program = filepath.Join(t.TempDir(), filepath.Base(path))
		w.must(os.WriteFile(w.program, append(program, change...), 0o700))
		w.computed()
		w.run("run", "study.tengo", "--store=s")
		if got := w.computed(); got != want {
			t.Errorf("a copy with %q added computed %d points, want %d", change, got, want)
		}
	}
}

func TestFullDiskLosesNothing(t *testing.T) {
	testenv.Full(t, "root, to mount a small disk")
	w := newWorkplace(t, t.TempDir(), twoSweeps)
	disk := filepath.Join(w.dir, "s")
	w.must(os.Mkdir(disk, 0o777))
	if out, err := exec.Command("mount", "-t", "tmpfs", "-o", "size=64k", "tmpfs", disk).CombinedOutput(); err != nil {
		t.Fatalf("cannot mount a small disk: %v %s", err, out)
	}
	t.Cleanup(func() { w.must(exec.Command("umount", disk).Run()) })
	for _, args := range [][]string{{"--store=s"}, {"--store=s", "--shard=1/1"}} {
		w.fail(w.start(append(args, "study.tengo")...), "the disk is full")
	}
	w.must(exec.Command("mount", "-o", "remount,size=8m", disk).Run())
	want, kept := w.run("study.tengo", "--json"), len(w.records("s"))
	w.computed()
	w.same(w.run("study.tengo", "--json", "--store=s"), want)
	if got := w.computed(); kept == 0 || got != 60-kept {
		t.Errorf("%d points were kept and %d computed, of 60", kept, got)
	}
}

func TestShardKeepsPointsBeyondALostOne(t *testing.T) {
	w := newWorkplace(t, t.TempDir(), strings.Replace(twoSweeps, "a.value.sum()", "2", 1))
	want := w.run("study.tengo", "--json", "--store=s")
	for _, path := range w.records("s") {
		if record, _ := os.ReadFile(path); filepath.Base(path) == "1.point" && !bytes.Contains(record, []byte(`"after"`)) {
			w.must(os.Remove(path))
		}
	}
	w.computed()
	w.run("study.tengo", "--store=s", "--shard=1/2")
	w.run("study.tengo", "--store=s", "--shard=2/2")
	w.same(w.run("study.tengo", "--json", "--store=s"), want)
	if got := w.computed(); got != 1 {
		t.Errorf("%d points were computed, want the lost one", got)
	}
}
