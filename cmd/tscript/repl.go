package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/tscript/tscript/runtime"
)

const (
	firstPrompt = "> "
	nextPrompt  = ". "
	inputName   = "<input>"
)

const commandHelp = `help(x)      explain a module, a function or a value; help() lists the modules
_            the value of the last expression
:vars        list the variables
:load FILE   run a script in this session
:save FILE   write the inputs that worked as a study
:quit        leave, as Ctrl-D does
Tab completes names and option keys. Ctrl-C stops a computation or drops the input.`

// repl is the loop over a session.
type repl struct {
	*host
	session *runtime.Session
	pending string // an input that is not finished
	failed  bool
	// interrupts hears every Ctrl-C, so that one between two inputs, or a second
	// one, does not end the process.
	interrupts chan os.Signal
	saved      []string // the files that :save has written
}

var errQuit = errors.New("quit")

func (h *host) prompt(ctx context.Context) error {
	session, err := h.session()
	if err != nil {
		return err
	}
	r := &repl{host: h, session: session, interrupts: make(chan os.Signal, 1)}
	lines, err := r.openLines()
	if err != nil {
		return failure{err}
	}
	defer lines.close()
	if lines.interactive() {
		signal.Notify(r.interrupts, os.Interrupt)
		defer signal.Stop(r.interrupts)
		fmt.Fprintf(h.stdout, "tscript %s. Try erlang.b(10, 7), help() or :help. Ctrl-D leaves.\n", version())
	}
	if err := r.loop(h.describeRun(ctx, nil), lines); err != nil {
		return failure{err}
	}
	if r.failed && !lines.interactive() {
		return errReported // so that a pipeline notices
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
			r.pending = ""
			continue
		case errors.Is(err, io.EOF):
			if r.pending != "" {
				r.report(r.evaluate(ctx, r.session, inputName, r.pending))
			}
			return nil
		case err != nil:
			return err
		}

		err = r.accept(ctx, line)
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
		r.console.fail(err)
	}
}

// accept takes one line: a command, a whole input or a part of one.
func (r *repl) accept(ctx context.Context, line string) error {
	if trimmed := strings.TrimSpace(line); r.pending == "" {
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
	err := r.evaluate(ctx, r.session, inputName, input)
	if errors.Is(err, runtime.ErrIncomplete) {
		r.pending = input
		return nil
	}
	return err
}

func (r *repl) declared(name string) bool {
	return slices.ContainsFunc(r.session.Variables(), func(v runtime.Variable) bool { return v.Name == name })
}

var commands = []string{":help", ":load ", ":quit", ":save ", ":vars"}

func (r *repl) command(ctx context.Context, name, arg string) error {
	if (name == ":load" || name == ":save") && arg == "" {
		return fmt.Errorf("%s needs the name of a file", name)
	}
	switch name {
	case ":help":
		if arg != "" {
			return r.evaluate(ctx, r.session, inputName, fmt.Sprintf("help(%q)", arg))
		}
		fmt.Fprintln(r.stdout, commandHelp)
		return nil
	case ":vars":
		w := tabwriter.NewWriter(r.stdout, 0, 0, 2, ' ', 0)
		for _, v := range r.session.Variables() {
			fmt.Fprintf(w, "%s\t%s\t%s\n", v.Name, v.Type, v.Text)
		}
		return w.Flush()
	case ":load":
		file, source, err := r.load(expandHome(arg))
		if err != nil {
			return err
		}
		return r.evaluate(ctx, r.session, file, string(source))
	case ":save":
		return r.save(expandHome(arg))
	case ":quit", ":q", ":exit":
		return errQuit
	}
	return fmt.Errorf("unknown command %s; there are %s", name, strings.Join(strings.Fields(strings.Join(commands, " ")), ", "))
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return path
}
