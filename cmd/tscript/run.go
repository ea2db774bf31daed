package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/scripts"
)

func (h *host) runCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "run STUDY|FILE",
		Short:   "Run a bundled study or a script; with --help, list its parameters",
		Example: "  tscript run dimension --help\n  tscript run my_study.tengo --set load=7 --seed 2 --json",
		Args:    exactlyOne("a study or a file"),
		RunE:    func(cmd *cobra.Command, args []string) error { return h.run(cmd.Context(), args[0]) },
	}
}

func exactlyOne(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return fmt.Errorf("%s takes one argument, %s, and got %d", cmd.Name(), what, len(args))
		}
		return nil
	}
}

func (h *host) compile(arg string) (*runtime.Program, error) {
	name, source, err := h.load(arg)
	if err != nil {
		return nil, err
	}
	engine, err := h.engine()
	if err != nil {
		return nil, err
	}
	program, err := engine.Compile(name, source)
	if err != nil {
		return nil, failure{err}
	}
	return program, nil
}

func (h *host) run(ctx context.Context, arg string) error { return h.runOrHandOver(ctx, arg, nil) }

// runOrHandOver runs a script, which handOver may end early: see [files.StoreOptions].
func (h *host) runOrHandOver(ctx context.Context, arg string, handOver func(sweep, missing int) bool) error {
	program, err := h.compile(arg)
	if err != nil {
		return err
	}
	if h.flags.store != "" {
		if err := h.openStore(handOver); err != nil {
			return err
		}
		defer h.store.Close()
	}
	ctx, stop := console.Interruptible(h.describeRun(ctx, program.Sources()))
	defer stop()
	_, err = program.Run(ctx, h.flags.inputs, h.runOptions()...)
	if h.flags.shards > 0 {
		err = h.endShard(err)
	}
	if _, bundled := scripts.Find(arg); bundled {
		err = withoutPlace(arg, err)
	}
	if err != nil {
		return failure{err}
	}
	return nil
}

func (h *host) evalCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "eval CODE",
		Short:   "Print the last expression of some code, with every module imported",
		Example: "  tscript eval 'erlang.servers({load: 10, blocking: 0.01})'",
		Args:    exactlyOne("the code in quotes"),
		RunE: func(cmd *cobra.Command, args []string) error {
			session, err := h.session()
			if err != nil {
				return err
			}
			ctx := h.describeRun(cmd.Context(), []runtime.Source{{Name: evalName, Text: args[0]}})
			if err := h.evaluate(ctx, session, evalName, args[0]); err != nil {
				return failure{err}
			}
			return nil
		},
	}
}

const evalName = "<eval>"

func (h *host) session() (*runtime.Session, error) {
	if len(h.flags.inputs) > 0 {
		return nil, errors.New("--set gives the parameters of a study, so it needs one to run")
	}
	if h.flags.store != "" {
		return nil, errors.New("--store keeps the points of a study, so it needs one to run")
	}
	engine, err := h.engine()
	if err != nil {
		return nil, err
	}
	return engine.NewSession(h.runOptions()...), nil
}

// evaluate runs one input, which Ctrl-C stops, and prints its value.
func (h *host) evaluate(ctx context.Context, session *runtime.Session, name, input string) error {
	ctx, stop := console.Interruptible(ctx)
	defer stop()
	defer h.console.Clear()
	reply, err := session.Eval(ctx, name, input)
	if err == nil && reply.Text != "" && !h.flags.json {
		_, err = fmt.Fprintln(h.console.Above(h.stdout), reply.Text)
	}
	return err
}

// helpWithParameters makes --help after a study or a file describe that script.
func (h *host) helpWithParameters(root *cobra.Command) {
	general := root.HelpFunc()
	root.SetHelpFunc(func(cmd *cobra.Command, args []string) {
		named := cmd.Flags().Args()
		if len(named) == 1 && (cmd == root || cmd.Name() == "run") {
			h.helpErr = h.describeScript(named[0])
		} else {
			general(cmd, args)
		}
	})
}

func (h *host) describeScript(arg string) error {
	if err := h.flags.validate(); err != nil {
		return err
	}
	program, err := h.compile(arg)
	if err != nil {
		return err
	}
	about := scripts.Header(program.Sources()[0].Text)
	if about != "" {
		fmt.Fprintf(h.stdout, "%s\n\n", about)
	}
	fmt.Fprintf(h.stdout, "Usage:\n  tscript run %s [--set name=value]... [--seed N] [--out DIR] [--json]\n\n", arg)
	if len(program.Inputs()) == 0 {
		fmt.Fprintln(h.stdout, "It has no parameters.")
		return nil
	}
	w := tabwriter.NewWriter(h.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "Parameters:")
	for _, input := range program.Inputs() {
		if input.Default != "" && input.Default != "undefined" && input.Default != `""` {
			input.Help += " (default " + input.Default + ")"
		}
		fmt.Fprintf(w, "  %s\t%s\n", input.Name, strings.TrimSpace(input.Help))
	}
	return w.Flush()
}
