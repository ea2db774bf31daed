package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// sbatchOptions are the user's options for sbatch.
type sbatchOptions struct {
	passed []string // to every job
	first  []string // to the first array only: what the whole study waits for
	wait   bool     // sbatch's own would wait for the array alone
}

func readSbatchOptions(args []string) (o sbatchOptions, err error) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		is := func(long, short string) bool {
			return arg == long || strings.HasPrefix(arg, long+"=") || short != "" && strings.HasPrefix(arg, short)
		}
		switch {
		case is("--array", "-a"):
			return o, errors.New("submit makes the job array itself; give its size with --tasks")
		case is("--wrap", ""):
			return o, errors.New("submit writes the job's script itself, so it cannot pass --wrap on")
		case arg == "--wait" || arg == "-W":
			o.wait = true
		case arg == "--quiet" || arg == "-Q": // it would hide the job's number
		case (arg == "--dependency" || arg == "-d") && i+1 < len(args):
			o.first = append(o.first, arg, args[i+1])
			i++
		case is("--dependency", "-d") || arg == "--hold" || arg == "-H":
			o.first = append(o.first, arg)
		default:
			o.passed = append(o.passed, arg)
		}
	}
	return o, nil
}

// logOptions send a job's log to a folder. Slurm expands % in the path, unless that
// holds a backslash: then it expands nothing, and the jobs must share a file.
func logOptions(dir, kind, pattern string) []string {
	if strings.Contains(dir, `\`) {
		return []string{"--output=" + filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), kind+".log"), "--open-mode=append"}
	}
	return []string{"--output=" + filepath.Join(strings.ReplaceAll(dir, "%", "%%"), kind+"-"+pattern+".log")}
}

// quoteWord makes any text one word of a POSIX shell.
func quoteWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func quoteWords(texts []string) string {
	words := make([]string, len(texts))
	for i, text := range texts {
		words[i] = quoteWord(text)
	}
	return strings.Join(words, " ")
}

// slurmJob names a job. The cluster is empty for the local one.
type slurmJob struct{ id, cluster string }

func (j slurmJob) String() string { return j.id + ";" + j.cluster }

// parseJob reads the last line of what sbatch --parsable prints.
func parseJob(text string) slurmJob {
	text = strings.TrimSpace(text)
	id, cluster, _ := strings.Cut(text[strings.LastIndex(text, "\n")+1:], ";")
	return slurmJob{id, cluster}
}

// sbatch submits a job, and passes on the remarks of a submission that succeeds.
func sbatch(ctx context.Context, remarks io.Writer, args []string) (slurmJob, error) {
	var said bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, args...)...)
	cmd.Stderr = &said
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { // as with --wait and --array
		return strings.HasPrefix(v, "SBATCH_WAIT=") || strings.HasPrefix(v, "SBATCH_ARRAY_INX=")
	})
	out, err := cmd.Output()
	job := parseJob(string(out))
	if _, errID := strconv.ParseUint(job.id, 10, 64); err != nil || errID != nil {
		return job, fmt.Errorf("sbatch submitted no job: %s", cmp.Or(strings.TrimSpace(said.String()+string(out)), fmt.Sprint(cmp.Or(err, errID))))
	}
	fmt.Fprint(remarks, said.String())
	return job, nil
}

func (j slurmJob) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	if j.cluster != "" {
		args = append([]string{"--clusters=" + j.cluster}, args...)
	}
	return exec.CommandContext(ctx, name, args...)
}

func (j slurmJob) cancel(ctx context.Context) error {
	if err := j.command(ctx, "scancel", j.id).Run(); err != nil {
		return fmt.Errorf("job %s is still in the queue: scancel: %w", j.id, err)
	}
	return nil
}

// ended reports whether the job is known to have left the queue. A controller that
// does not answer says nothing about it.
func (j slurmJob) ended(ctx context.Context) bool {
	out, err := j.command(ctx, "squeue", "--noheader", "--format=%i", "--jobs="+j.id).CombinedOutput()
	if err != nil {
		return bytes.Contains(out, []byte("Invalid job id"))
	}
	return !slices.Contains(strings.Fields(string(out)), j.id)
}
