package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
	"github.com/tscript/tscript/cmd/tscript/internal/slurm"
	"github.com/tscript/tscript/runtime"
)

// submission is the command submit, as a user gives it or as a finishing job runs it.
type submission struct {
	*host
	slurm.Submission
	wait bool
}

func (h *host) submitCommand() *cobra.Command {
	s := &submission{host: h}
	cmd := &cobra.Command{
		Use:     "submit STUDY|FILE --tasks N --store DIR [-- SBATCH_OPTION...]",
		Short:   "Spread a study's sweeps over a Slurm job array",
		Example: "  tscript submit my_study.tengo --tasks 50 --store points --set load=7 -- --partition=short --time=30",
		Args: func(cmd *cobra.Command, args []string) error {
			dash := cmd.ArgsLenAtDash()
			if dash >= 0 {
				args = args[:dash]
			}
			return exactlyOne("a study or a file")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := s.read(cmd, args); err != nil {
				return err
			}
			if s.Dir != "" {
				return s.finish(cmd.Context())
			}
			return s.start(cmd.Context())
		},
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		return fmt.Errorf("%w; options for sbatch go after --", err)
	})
	set := cmd.Flags()
	set.IntVar(&s.Tasks, "tasks", 0, "the `number` of tasks in the job array")
	set.IntVar(&s.Rounds, "rounds", 10, "the most arrays to send for sweeps that wait for earlier ones, a `number`")
	set.BoolVar(&s.wait, "wait", false, "wait for the study, and print what a local run would")
	set.StringVar(&s.Dir, "job-folder", "", "")
	set.IntVar(&s.Round, "job-round", 1, "")
	set.IntVar(&s.Sweep, "job-sweep", 0, "")
	for _, name := range []string{"job-folder", "job-round", "job-sweep"} {
		set.Lookup(name).Hidden = true
	}
	return cmd
}

func (s *submission) read(cmd *cobra.Command, args []string) (err error) {
	s.Study = args[0]
	s.Remarks = s.console.Stderr
	switch {
	case s.flags.store == "":
		return errors.New("submit needs --store, a folder that all nodes can reach")
	case s.Tasks < 1 || s.Rounds < 1:
		return errors.New("submit needs --tasks, the size of the job array; it and --rounds must be at least 1")
	case s.flags.shards > 0:
		return errors.New("submit gives each task its own --shard")
	case s.Study == "-":
		return errors.New("a job cannot read this standard input; save the script in a file")
	case s.Study != "" && s.Study[0] == '-':
		s.Study = "./" + s.Study
	}
	cmd.InheritedFlags().VisitAll(func(f *pflag.Flag) {
		if f.Changed && f.Name != "set" {
			s.RunFlags = append(s.RunFlags, "--"+f.Name+"="+f.Value.String())
		}
	})
	for _, setting := range s.flags.set {
		s.RunFlags = append(s.RunFlags, "--set="+setting)
	}
	s.Options, err = slurm.ParseOptions(args[1:])
	return err
}

// start sends the first round.
func (s *submission) start(ctx context.Context) error {
	if err := s.checkStudy(ctx); err != nil {
		return err
	}
	array, last, err := s.Start(ctx, s.flags.store)
	if err != nil {
		return failure{err}
	}
	submitted := fmt.Sprintf("Submitted job array %s, and job %s to finish the study.\nIts output will be in %s",
		array.ID, last.ID, s.OutputPath())
	if !s.wait && !s.Options.Wait {
		fmt.Fprintln(s.stdout, submitted)
		return nil
	}
	fmt.Fprintln(s.console.Stderr, submitted)
	ctx, stop := console.Interruptible(ctx)
	defer stop()
	result, err := s.Await(ctx, last)
	if err == nil {
		err = s.relay(result)
	}
	if err != nil {
		return failure{err}
	}
	return exitCode(result.Code)
}

// checkStudy finds mistakes in the script and in --set before anything waits in a
// queue. A run checks its inputs first, and if cancelled does nothing else.
func (s *submission) checkStudy(ctx context.Context) error {
	program, err := s.compile(s.Study)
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

// finish is the job after an array: an ordinary run with the store, which computes
// what killed tasks left. Its output is held back until it is known to be the last.
func (s *submission) finish(ctx context.Context) error {
	var output, messages bytes.Buffer
	run := &host{flags: s.flags, stdin: s.stdin, stdout: &output, console: console.New(&messages)}
	handedOver := false
	err := run.runOrHandOver(ctx, s.Study, func(sweep, missing int) bool {
		handedOver = s.HandOver(ctx, sweep, missing)
		return handedOver
	})
	if handedOver {
		return nil
	}
	code := run.conclude(err)
	result := slurm.Result{Output: output.Bytes(), Messages: messages.Bytes(), Code: code}
	if err := errors.Join(s.relay(result), s.Conclude(result)); err != nil {
		return failure{err}
	}
	return exitCode(code)
}

// relay prints what the study printed.
func (s *submission) relay(r slurm.Result) error {
	_, errMessages := s.console.Stderr.Write(r.Messages)
	_, errOutput := s.stdout.Write(r.Output)
	return errors.Join(errMessages, errOutput)
}
