// Command tscript runs teletraffic studies, evaluates expressions and offers a
// prompt. Run "tscript help" for its commands.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
	"github.com/tscript/tscript/runtime"
)

// The exit codes.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

func main() {
	os.Exit(execute(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// failure is an error in the work itself. Any other is one of usage.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// exitCode ends a command that has said all there is to say.
type exitCode int

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// errReported is a failure that has been printed already.
var errReported error = exitCode(exitFailed)

func execute(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	h := &host{stdin: stdin, stdout: stdout, console: console.New(stderr)}
	root := h.rootCommand()
	root.SetArgs(protectCode(root, args))
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.Execute()
	return h.conclude(cmp.Or(err, h.helpErr))
}

// conclude prints a command's error, and returns the exit code.
func (h *host) conclude(err error) int {
	h.console.Clear()
	var reported exitCode
	if errors.As(err, &reported) {
		return int(reported)
	}
	var script *runtime.Error
	if errors.As(err, &script) {
		if status, exited := script.ExitStatus(); exited {
			return status
		}
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		h.console.Fail(err)
		return exitInterrupted
	case errors.As(err, &failure{}) && !errors.Is(err, runtime.ErrInput):
		h.console.Fail(err)
		return exitFailed
	case script != nil:
		h.console.Fail(err)
	default:
		h.console.Fail(fmt.Errorf("tscript: %w\nRun 'tscript help' for usage", err))
	}
	return exitUsage
}

func (h *host) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "tscript [FILE]",
		Short: "Teletraffic engineering in Tengo scripts",
		Long: "tscript finds traffic models, the overflow or blocking they cause and the capacity they need.\n" +
			"Without arguments it starts a prompt. With a file, or - for standard input, it runs that script.",
		Example:       "  tscript run dimension --set trace=packets.pcap --set dt=0.01\n  tscript eval 'erlang.b(10, 7)'",
		Version:       version(),
		Args:          cobra.MaximumNArgs(1),
		SilenceErrors: true,
		SilenceUsage:  true,

		SuggestionsMinimumDistance: 2,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			return cmp.Or(refuseEmpty(cmd.Flags(), "store", "shard"), h.flags.validate())
		},
	}
	root.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return h.repl(cmd.Context())
		}
		near := root.SuggestionsFor(args[0])
		if len(near) > 0 && !isFile(args[0]) && !isStudy(args[0]) {
			return fmt.Errorf("unknown command %q; did you mean %q?", args[0], near[0])
		}
		return h.run(cmd.Context(), args[0])
	}
	root.SetVersionTemplate("tscript {{.Version}}\n")
	root.CompletionOptions.DisableDefaultCmd = true
	h.flags.register(root.PersistentFlags())
	root.AddCommand(h.runCommand(), h.submitCommand(), h.evalCommand(), h.storeCommand())
	root.AddCommand(h.checkCommand(), h.docCommand(), h.studiesCommand(), h.versionCommand())
	h.helpWithParameters(root)
	return root
}

// protectCode keeps code that starts with a minus, as in eval '-1/3.0', from being
// read as flags. A leading space changes nothing for Tengo.
func protectCode(root *cobra.Command, args []string) []string {
	out := append([]string{}, args...)
	evaluating := false
	for i := 0; i < len(out) && out[i] != "--"; i++ {
		arg := out[i]
		switch {
		case strings.HasPrefix(arg, "--"):
			f := root.PersistentFlags().Lookup(arg[2:])
			if f != nil && f.NoOptDefVal == "" {
				i++ // its value
			}
		case arg == "eval":
			evaluating = true
		case evaluating && len(arg) > 1 && arg[0] == '-' && arg != "-h":
			out[i] = " " + arg
		}
	}
	return out
}
