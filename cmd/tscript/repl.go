package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/tscript/tscript/cmd/tscript/internal/prompt"
)

// repl runs the prompt.
func (h *host) repl(ctx context.Context) error {
	session, err := h.session()
	if err != nil {
		return err
	}
	err = prompt.Run(h.describeRun(ctx, nil), prompt.Host{
		Session: session,
		Stdin:   h.stdin,
		Stdout:  h.stdout,
		Console: h.console,
		Banner:  fmt.Sprintf("tscript %s. Try erlang.b(10, 7), help() or :help. Ctrl-D leaves.", version()),
		Evaluate: func(ctx context.Context, name, input string) error {
			return h.evaluate(ctx, session, name, input)
		},
		Load:       h.load,
		RunCommand: h.commandToRun,
	})
	switch {
	case errors.Is(err, prompt.ErrFailed):
		return errReported
	case err != nil:
		return failure{err}
	}
	return nil
}

// commandToRun returns the shell command that runs a file with this session's seed.
func (h *host) commandToRun(path string) string {
	if isStudy(path) || strings.HasPrefix(path, "-") {
		path = "./" + path
	}
	needsQuotes := strings.ContainsFunc(path, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("./_-:", r) && r != filepath.Separator
	})
	if needsQuotes {
		path = "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
	}
	if h.flags.seed != 1 {
		return fmt.Sprintf("tscript run %s --seed %d", path, h.flags.seed)
	}
	return "tscript run " + path
}
