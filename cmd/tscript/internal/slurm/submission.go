// Package slurm spreads a study over a Slurm cluster, through Slurm's own commands.
//
// A [Submission] goes out in rounds. A round is an array of shards, and a job that
// finishes the study or, at a sweep that had to wait for an earlier one, sends the
// next round. The jobs and whoever waits for them meet in the submission's folder.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/tscript/tscript/stdlib/atomicfile"
)

// Submission is a study on its way through the cluster.
type Submission struct {
	Study    string   // as tscript run takes it
	RunFlags []string // for every run of the study
	Tasks    int      // the size of an array
	Rounds   int      // the most arrays to send
	Options  Options
	Remarks  io.Writer // for what sbatch and later rounds have to say

	// A finishing job gets these from the round that sent it.
	Dir   string // for the scripts, the logs and the result
	Round int    // from 1
	Sweep int    // the one for which the round was sent
}

// Start makes the submission's folder in the store, and sends the first round.
func (s *Submission) Start(ctx context.Context, store string) (array, last Job, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return array, last, errors.New("submit needs Slurm's sbatch, which is not on the PATH; with another scheduler, use run --shard")
	}
	if err := s.makeFolder(store); err != nil {
		return array, last, err
	}
	array, last, err = s.send(ctx)
	if err != nil {
		_ = os.RemoveAll(s.Dir) // it holds only the scripts that were refused
	}
	return array, last, err
}

func (s *Submission) makeFolder(store string) error {
	jobs, err := filepath.Abs(filepath.Join(store, "jobs"))
	if err != nil {
		return err
	}
	s.Dir = filepath.Join(jobs, time.Now().UTC().Format("20060102-150405.000000"))
	if err = os.MkdirAll(jobs, 0o777); err == nil {
		err = os.Mkdir(s.Dir, 0o777)
	}
	if err != nil {
		return atomicfile.Explain(s.Dir, err)
	}
	return nil
}

// HandOver lets a finishing job pass a sweep with missing points to another round, and
// reports whether one took it. Some clusters let no job submit jobs.
func (s *Submission) HandOver(ctx context.Context, sweep, missing int) bool {
	if sweep <= s.Sweep || missing <= 1 || s.Tasks == 1 || s.Round >= s.Rounds {
		return false
	}
	next := *s
	next.Round++
	next.Sweep = sweep
	array, last, err := next.send(ctx)
	if err != nil {
		fmt.Fprintf(s.Remarks, "This job computes the rest, since it could not submit more: %v\n", err)
		s.Rounds = s.Round
		return false
	}
	fmt.Fprintf(s.Remarks, "Submitted job array %s for sweep %d, and job %s to finish the study.\n", array.ID, sweep+1, last.ID)
	if err := s.writeFile(nextFile, []byte(last.String())); err != nil {
		fmt.Fprintln(s.Remarks, err)
	}
	return true
}

// send submits a round. The last job starts however the tasks end.
func (s *Submission) send(ctx context.Context) (array, last Job, err error) {
	tasks := strconv.Itoa(s.Tasks)
	common := append([]string{"--job-name=tscript-" + filepath.Base(s.Study)}, s.Options.passed...)

	shard := quoteWords(append([]string{"run", s.Study}, s.RunFlags...)) + ` --shard="$SLURM_ARRAY_TASK_ID"/` + tasks
	array, err = s.sendJob(ctx, "task", "%A_%a", shard, slices.Concat(common, s.Options.first, []string{"--array=1-" + tasks}))
	if err != nil {
		return array, last, explainArray(ctx, s.Tasks, err)
	}

	finish := quoteWords(slices.Concat([]string{"submit", s.Study}, s.RunFlags, []string{
		"--tasks=" + tasks, "--rounds=" + strconv.Itoa(s.Rounds),
		"--job-folder=" + s.Dir, "--job-round=" + strconv.Itoa(s.Round), "--job-sweep=" + strconv.Itoa(s.Sweep), "--",
	}, s.Options.passed))
	last, err = s.sendJob(ctx, "finish", "%j", finish, append(common, "--dependency=afterany:"+array.ID))
	if err != nil {
		err = errors.Join(err, array.cancel(ctx))
	}
	return array, last, err
}

// jobScript runs tscript in a folder. Not every cluster confines a job to its cores, so the script does.
const jobScript = `#!/bin/sh
cd %s || exit
export GOMAXPROCS="$SLURM_CPUS_ON_NODE"
exec %s %s
`

// sendJob submits a run of this program in the current folder, with arguments that are quoted for the shell.
func (s *Submission) sendJob(ctx context.Context, kind, logPattern, arguments string, options []string) (Job, error) {
	program, errProgram := os.Executable()
	here, errHere := os.Getwd()
	if err := errors.Join(errProgram, errHere); err != nil {
		return Job{}, err
	}
	script := fmt.Sprintf("%s-%d.sh", kind, s.Round)
	if err := s.writeFile(script, fmt.Appendf(nil, jobScript, quoteWord(here), quoteWord(program), arguments)); err != nil {
		return Job{}, err
	}
	return sbatch(ctx, s.Remarks, slices.Concat(logOptions(s.Dir, kind, logPattern), options, []string{s.path(script)}))
}

func (s *Submission) path(name string) string { return filepath.Join(s.Dir, name) }

func (s *Submission) writeFile(name string, data []byte) error {
	return atomicfile.Write(s.path(name), func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
