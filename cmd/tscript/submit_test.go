//go:build linux

package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// clusterStudy has a sweep that waits for another. Task 2 hangs in its second point
// of the first, and says so in a file. Every point notes the task that computed it.
const clusterStudy = `study := import("study"); rand := import("rand"); os := import("os"); count := import("./count")
label := study.param("label", "")
task := os.getenv("SLURM_ARRAY_TASK_ID")
a := study.sweep({i: range(0, 9)}, func(p) {
	if task == "2" && p.i == 4 {
		os.create("hangs").close()
		import("times").sleep(600 * 1000000000)
	}
	count()
	print(label, p.i)
	if p.i == 1 { study.warn("doubt") }
	return rand.float()
})
b := study.sweep({j: range(0, 6)}, func(p) {
	total := a.value.sum()
	count()
	os.create("second sweep in task " + task).close()
	return total + rand.float()
})
print(b.value[5], os.getenv("CARRIED"))
b.save("b.csv")`

func TestSubmitOnSlurm(t *testing.T) {
	startCluster(t)
	const awkward = `it's "50%j" $HOME`
	w := newWorkplace(t, filepath.Join(t.TempDir(), awkward), clusterStudy)
	read := func(path ...string) string {
		text, _ := os.ReadFile(filepath.Join(w.dir, filepath.Join(path...)))
		return string(text)
	}
	flags := []string{"--set", "label=" + awkward + " `id`\\", "--seed=5"}
	t.Setenv("CARRIED", "by an option")
	want := w.run(append([]string{"run", "study.tengo", "--out=local"}, flags...)...)
	t.Setenv("CARRIED", "")
	w.computed()
	submit := func(store string, options ...string) *process {
		args := append([]string{"submit", "study.tengo", "--tasks=3", "--store", store, "--out", awkward}, flags...)
		return w.start(append(append(args, "--", "--wait", "--job-name", awkward, "--export=ALL,CARRIED=by an option"), options...)...)
	}
	check := func(p *process, computed int) {
		t.Helper()
		w.succeed(p)
		if p.stdout.String() != want.stdout.String() || !strings.HasSuffix(p.stderr.String(), want.stderr.String()) {
			t.Errorf("got\n%s%s\nwant\n%s%s", &p.stdout, &p.stderr, &want.stdout, &want.stderr)
		}
		if got := read(awkward, "b.csv"); got == "" || got != read("local", "b.csv") {
			t.Errorf("the table's file holds %q", got)
		}
		if got := w.computed(); got != computed {
			t.Errorf("%d points were computed, want %d", got, computed)
		}
	}

	p := submit(awkward + ".store")
	w.until("task 2 hangs", func() bool { return isFile(filepath.Join(w.dir, "hangs")) })
	if names := ask("squeue", "--noheader", "--format=%j"); !strings.Contains(names, awkward) {
		t.Errorf("the jobs are named %q", names)
	}
	ask("scancel", "--signal=KILL", "--full", "1_2") // the cluster's first job is the array
	check(p, 15)
	for _, task := range []string{"1", "2", "3"} {
		if !isFile(filepath.Join(w.dir, "second sweep in task "+task)) {
			t.Errorf("task %s had no share of the second sweep", task)
		}
	}
	logs, err := filepath.Glob(filepath.Join(w.dir, "*.store", "jobs", "*", "*.log"))
	if err != nil || len(logs) != 8 {
		t.Errorf("two rounds of four jobs left the logs %q, %v", logs, err)
	}

	// A backslash changes how Slurm reads the path of a log.
	w.must(os.Remove(w.records("*.store")[0]))
	w.must(os.Rename(filepath.Join(w.dir, awkward+".store"), filepath.Join(w.dir, `a\b%j`)))
	w.must(os.Remove(filepath.Join(w.dir, awkward, "b.csv")))
	check(submit(`a\b%j`), 1)
	if logs, err := filepath.Glob(filepath.Join(w.dir, "a?b%j", "jobs", "*", "task.log")); len(logs) != 1 {
		t.Errorf("the tasks' shared log is at %q, %v", logs, err)
	}

	p = submit("s", "--hold")
	w.until("both jobs are queued", func() bool { return strings.Contains(ask("squeue", "--noheader", "--format=%E"), "afterany") })
	ask("scancel", "--partition=main")
	w.fail(p, "Submit again")

	// A user's filters for squeue must not hide a pending job.
	t.Setenv("SQUEUE_STATES", "RUNNING")
	t.Setenv("SQUEUE_USERS", "nobody")
	p = submit(`a\b%j`, "--begin=now+3")
	check(p, 0)
	w.must(errors.Join(os.Unsetenv("SQUEUE_STATES"), os.Unsetenv("SQUEUE_USERS")))

	p = w.start("submit", "study.tengo", "--tasks=20", "--store=s")
	w.fail(p, "MaxArraySize of 20 allows at most 19")

	p = submit("s", "--partition=absent")
	w.fail(p, "invalid partition")
}
