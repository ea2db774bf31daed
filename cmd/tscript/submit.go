package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/atomicfile"
)

// submission sends a study to Slurm in rounds. A round is an array of shards, and
// a job that finishes the study or, at a sweep that had to wait for an earlier one,
// sends the next round.
type submission struct {
	*host
	tasks, rounds int
	wait          bool

	// A finishing job gets these from the round that sent it.
	dir   string // for the scripts, the logs and the result
	round int    // from 1
	sweep int    // the one for which the round was sent

	study    string
	runFlags []string
	options  sbatchOptions
}

func (h *host) submitCommand() *cobra.Command {
	s := &submission{host: h}
	cmd := &cobra.Command{
		Use:     "submit STUDY|FILE --tasks N --store DIR [-- SBATCH_OPTION...]",
		Short:   "Spread a study's sweeps over a Slurm job array",
		Example: "  tscript submit my_study.tengo --tasks 50 --store points --set load=7 -- --partition=short --time=30",
		Args: func(cmd *cobra.Command, args []string) error {
			if dash := cmd.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return exactlyOne("a study or a file")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.read(cmd, args); err != nil {
				return err
			}
			if s.dir != "" {
				return s.finish(cmd.Context())
			}
			return s.start(cmd.Context())
		},
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		return fmt.Errorf("%w; options for sbatch go after --", err)
	})
	set := cmd.Flags()
	set.IntVar(&s.tasks, "tasks", 0, "the `number` of tasks in the job array")
	set.IntVar(&s.rounds, "rounds", 10, "the most arrays to send for sweeps that wait for earlier ones, a `number`")
	set.BoolVar(&s.wait, "wait", false, "wait for the study, and print what a local run would")
	set.StringVar(&s.dir, "job-folder", "", "")
	set.IntVar(&s.round, "job-round", 1, "")
	set.IntVar(&s.sweep, "job-sweep", 0, "")
	for _, name := range []string{"job-folder", "job-round", "job-sweep"} {
		set.Lookup(name).Hidden = true
	}
	return cmd
}

func (s *submission) read(cmd *cobra.Command, args []string) (err error) {
	switch s.study = args[0]; {
	case s.flags.store == "":
		return errors.New("submit needs --store, a folder that all nodes can reach")
	case s.tasks < 1 || s.rounds < 1:
		return errors.New("submit needs --tasks, the size of the job array; it and --rounds must be at least 1")
	case s.flags.shards > 0:
		return errors.New("submit gives each task its own --shard")
	case s.study == "-":
		return errors.New("a job cannot read this standard input; save the script in a file")
	case s.study != "" && s.study[0] == '-':
		s.study = "./" + s.study
	}
	cmd.InheritedFlags().VisitAll(func(f *pflag.Flag) {
		if f.Changed && f.Name != "set" {
			s.runFlags = append(s.runFlags, "--"+f.Name+"="+f.Value.String())
		}
	})
	for _, setting := range s.flags.set {
		s.runFlags = append(s.runFlags, "--set="+setting)
	}
	s.options, err = readSbatchOptions(args[1:])
	return err
}

// start sends the first round.
func (s *submission) start(ctx context.Context) error {
	if err := s.checkStudy(ctx); err != nil {
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return failure{errors.New("submit needs Slurm's sbatch, which is not on the PATH; with another scheduler, use run --shard")}
	}
	if err := s.makeFolder(); err != nil {
		return failure{err}
	}
	array, last, err := s.send(ctx)
	if err != nil {
		_ = os.RemoveAll(s.dir) // it holds only the scripts that were refused
		return failure{err}
	}
	wait, notices := s.wait || s.options.wait, s.stdout
	if wait {
		notices = s.console.stderr
	}
	fmt.Fprintf(notices, "Submitted job array %s, and job %s to finish the study.\nIts output will be in %s\n",
		array.id, last.id, filepath.Join(s.dir, outputFile))
	if wait {
		return s.await(ctx, last)
	}
	return nil
}

// checkStudy finds mistakes in the script and in --set before anything waits in a
// queue. A run checks its inputs first, and if cancelled does nothing else.
func (s *submission) checkStudy(ctx context.Context) error {
	program, err := s.compile(s.study)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	cancel()
	if _, err := program.Run(ctx, s.flags.inputs); errors.Is(err, runtime.ErrInput) {
		return err
	}
	return nil
}

func (s *submission) makeFolder() error {
	jobs, err := filepath.Abs(filepath.Join(s.flags.store, "jobs"))
	if err != nil {
		return err
	}
	s.dir = filepath.Join(jobs, time.Now().UTC().Format("20060102-150405.000000"))
	if err = os.MkdirAll(jobs, 0o777); err == nil {
		err = os.Mkdir(s.dir, 0o777)
	}
	if err != nil {
		return atomicfile.Explain(s.dir, err)
	}
	return nil
}

// send submits a round. The last job starts however the tasks end.
func (s *submission) send(ctx context.Context) (array, last slurmJob, err error) {
	tasks, name := strconv.Itoa(s.tasks), "--job-name=tscript-"+filepath.Base(s.study)
	shard := quoteWords(slices.Concat([]string{"run", s.study}, s.runFlags)) + ` --shard="$SLURM_ARRAY_TASK_ID"/` + tasks
	array, err = s.sendJob(ctx, "task", "%A_%a", shard, slices.Concat([]string{name}, s.options.passed, s.options.first, []string{"--array=1-" + tasks}))
	if err != nil {
		return array, last, err
	}
	finish := quoteWords(slices.Concat([]string{"submit", s.study}, s.runFlags, []string{
		"--tasks=" + tasks, "--rounds=" + strconv.Itoa(s.rounds),
		"--job-folder=" + s.dir, "--job-round=" + strconv.Itoa(s.round), "--job-sweep=" + strconv.Itoa(s.sweep), "--",
	}, s.options.passed))
	last, err = s.sendJob(ctx, "finish", "%j", finish, slices.Concat([]string{name}, s.options.passed, []string{"--dependency=afterany:" + array.id}))
	if err != nil {
		err = errors.Join(err, array.cancel(ctx))
	}
	return array, last, err
}

// sendJob submits a script that runs tscript in the current folder, with arguments
// that are quoted for the shell. Not every cluster confines a job to its cores, so
// the script does.
func (s *submission) sendJob(ctx context.Context, kind, logPattern, arguments string, options []string) (slurmJob, error) {
	program, errProgram := os.Executable()
	here, errHere := os.Getwd()
	if err := errors.Join(errProgram, errHere); err != nil {
		return slurmJob{}, err
	}
	script := filepath.Join(s.dir, fmt.Sprintf("%s-%d.sh", kind, s.round))
	text := fmt.Sprintf("#!/bin/sh\ncd %s || exit\nexport GOMAXPROCS=\"$SLURM_CPUS_ON_NODE\"\nexec %s %s\n", quoteWord(here), quoteWord(program), arguments)
	if err := writeFile(script, []byte(text)); err != nil {
		return slurmJob{}, err
	}
	return sbatch(ctx, s.console.stderr, slices.Concat(logOptions(s.dir, kind, logPattern), options, []string{script}))
}
