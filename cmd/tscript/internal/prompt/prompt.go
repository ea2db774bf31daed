// Package prompt is the read-eval-print loop of tscript: line editing, history, completion
// and the commands that start with a colon. docs/repl.md describes it for users.
package prompt

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
	"github.com/tscript/tscript/runtime"
)

const (
	firstPrompt = "> "
	nextPrompt  = ". "
	inputName   = "<input>"
)

// Host is what the prompt needs from the command.
type Host struct {
	Session *runtime.Session
	Stdin   io.Reader
	Stdout  io.Writer
	Console *console.Console
	Banner  string // greets someone who types
	// Evaluate runs an input in the session, and prints its value.
	Evaluate func(ctx context.Context, name, input string) error
	// Load returns the script that an argument of :load names.
	Load func(arg string) (name string, source []byte, err error)
	// RunCommand returns the shell command that runs a saved session.
	RunCommand func(path string) string
}

// ErrFailed ends a session from a pipe in which an input failed. The failure itself has been printed.
var ErrFailed = errors.New("an input failed")

// repl is the loop over a session.
type repl struct {
	Host
	pending string // an input that is not finished
	failed  bool
	// interrupts hears every Ctrl-C, so that one between two inputs, or a second
	// one, does not end the process.
	interrupts chan os.Signal
	saved      []string // the files that :save has written
}

var errQuit = errors.New("quit")

// Run reads and evaluates inputs until they end.
func Run(ctx context.Context, host Host) error {
	r := &repl{Host: host, interrupts: make(chan os.Signal, 1)}
	lines, err := r.openLines()
	if err != nil {
		return err
	}
	defer lines.close()
	if lines.interactive() {
		signal.Notify(r.interrupts, os.Interrupt)
		defer signal.Stop(r.interrupts)
		fmt.Fprintln(r.Stdout, r.Banner)
	}
	if err := r.loop(ctx, lines); err != nil {
		return err
	}
	if r.failed && !lines.interactive() {
		return ErrFailed // so that a pipeline notices
	}
	return nil
}

func (r *repl) loop(ctx context.Context, lines lineReader) error {
	for {
		prompt := firstPrompt
		if r.pending != "" {
			prompt = nextPrompt
		}
		line, err := lines.read(prompt)
		switch {
		case errors.Is(err, context.Canceled) && lines.interactive():
			lines.remember(r.pending)
			r.pending = ""
			continue
		case errors.Is(err, io.EOF):
			if r.pending != "" {
				r.report(r.Evaluate(ctx, inputName, r.pending))
			}
			return nil
		case err != nil:
			return err
		}

		input := r.pending + line
		err = r.accept(ctx, line)
		if r.pending == "" {
			lines.remember(input)
		}
		var script *runtime.Error
		if errors.As(err, &script) {
			if _, exited := script.ExitStatus(); exited || errors.Is(err, context.Canceled) && !lines.interactive() {
				return err
			}
		}
		if errors.Is(err, errQuit) {
			return nil
		}
		r.report(err)
	}
}

func (r *repl) report(err error) {
	if err != nil {
		r.failed = true
		r.Console.Fail(err)
	}
}

// accept takes one line: a command, a whole input or a part of one.
func (r *repl) accept(ctx context.Context, line string) error {
	if r.pending == "" {
		trimmed := strings.TrimSpace(line)
		switch {
		case trimmed == "":
			return nil
		case strings.HasPrefix(trimmed, ":"):
			name, arg, _ := strings.Cut(trimmed, " ")
			return r.command(ctx, name, strings.Trim(arg, ` "'`))
		case (trimmed == "help" || trimmed == "exit" || trimmed == "quit") && !r.declared(trimmed):
			return r.command(ctx, ":"+trimmed, "")
		}
	}
	input := r.pending + line + "\n"
	r.pending = ""
	err := r.Evaluate(ctx, inputName, input)
	if errors.Is(err, runtime.ErrIncomplete) {
		r.pending = input
		return nil
	}
	return err
}

func (r *repl) declared(name string) bool {
	return slices.ContainsFunc(r.Session.Variables(), func(v runtime.Variable) bool { return v.Name == name })
}
