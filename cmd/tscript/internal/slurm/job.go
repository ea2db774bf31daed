package slurm

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Job names a job.
type Job struct {
	ID      string
	cluster string // empty for the local one
}

func (j Job) String() string { return j.ID + ";" + j.cluster }

// parseJob reads the last line of what sbatch --parsable prints.
func parseJob(text string) Job {
	text = strings.TrimSpace(text)
	id, cluster, _ := strings.Cut(text[strings.LastIndex(text, "\n")+1:], ";")
	return Job{id, cluster}
}

// sbatch submits a job, and passes on the remarks of a submission that succeeds.
func sbatch(ctx context.Context, remarks io.Writer, args []string) (Job, error) {
	var said bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, args...)...)
	cmd.Stderr = &said
	cmd.Env = environmentWithout("SBATCH_WAIT=", "SBATCH_ARRAY_INX=") // as with --wait and --array
	out, err := cmd.Output()
	job := parseJob(string(out))
	if _, errID := strconv.ParseUint(job.ID, 10, 64); err != nil || errID != nil {
		reason := cmp.Or(strings.TrimSpace(said.String()+string(out)), cmp.Or(err, errID).Error())
		return job, fmt.Errorf("sbatch submitted no job: %s", reason)
	}
	fmt.Fprint(remarks, said.String())
	return job, nil
}

func environmentWithout(prefixes ...string) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(variable, prefix) })
	})
}

var (
	maxArraySize  = regexp.MustCompile(`(?m)^MaxArraySize\s*=\s*(\d+)`)
	maxArrayTasks = regexp.MustCompile(`\bmax_array_tasks=(\d+)`)
)

// explainArray words the refusal of an array that is too large, which sbatch only calls invalid.
func explainArray(ctx context.Context, tasks int, refusal error) error {
	if !strings.Contains(refusal.Error(), "Invalid job array specification") {
		return refusal
	}
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output() // without it, the message is vaguer
	for _, limit := range []*regexp.Regexp{maxArrayTasks, maxArraySize} {
		match := limit.FindSubmatch(config)
		if match == nil {
			continue
		}
		most, _ := strconv.Atoi(string(match[1]))
		name := "max_array_tasks"
		if limit == maxArraySize { // it bounds the tasks' numbers from above, and ours start at 1
			name = "MaxArraySize"
			most--
		}
		switch {
		case most < 1:
			return fmt.Errorf("this cluster's %s of %s allows no job arrays; use run --shard in jobs of your own", name, match[1])
		case tasks > most:
			return fmt.Errorf("--tasks is %d, but this cluster's %s of %s allows at most %d; fewer tasks still compute every point",
				tasks, name, match[1], most)
		}
	}
	return fmt.Errorf("%w; --tasks is %d, and must be below the cluster's MaxArraySize", refusal, tasks)
}

// command prepares one of Slurm's commands for the job. Users keep filters such as
// SQUEUE_STATES in their environment, which would hide the job, so those are left out.
func (j Job) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	if j.cluster != "" {
		args = append([]string{"--clusters=" + j.cluster}, args...)
	}
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = environmentWithout("SQUEUE_", "SCANCEL_")
	return cmd
}

func (j Job) cancel(ctx context.Context) error {
	if err := j.command(ctx, "scancel", j.ID).Run(); err != nil {
		return fmt.Errorf("job %s is still in the queue: scancel: %w", j.ID, err)
	}
	return nil
}

// ended reports whether the job is known to have left the queue. A controller that
// does not answer says nothing about it.
func (j Job) ended(ctx context.Context) bool {
	out, err := j.command(ctx, "squeue", "--all", "--noheader", "--format=%i", "--jobs="+j.ID).CombinedOutput()
	if err != nil {
		return bytes.Contains(out, []byte("Invalid job id"))
	}
	return !slices.Contains(strings.Fields(string(out)), j.ID)
}
