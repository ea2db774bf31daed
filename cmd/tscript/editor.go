package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/chzyer/readline"
)

const (
	historyLines = 5000
	defaultWidth = 80
)

// editor reads lines through readline, with history and completion.
type editor struct {
	repl     *repl
	rl       *readline.Instance
	keyboard *keyboard
}

func newEditor(r *repl) (*editor, error) {
	e := &editor{repl: r, keyboard: &keyboard{in: r.stdin}}
	var raw readline.RawMode
	var err error
	e.rl, err = readline.NewEx(&readline.Config{
		HistoryFile: historyFile(), HistoryLimit: historyLines, HistorySearchFold: true,
		AutoComplete: e, InterruptPrompt: "^C", EOFPrompt: "\n",
		Stdin: readline.NewCancelableStdin(e.keyboard), Stdout: r.stdout, Stderr: r.console.stderr,
		Listener: e.keyboard, DisableAutoSaveHistory: true, FuncGetWidth: e.width,
		FuncMakeRaw: func() error { defer fmt.Fprint(r.stdout, markPastes); return raw.Enter() },
		FuncExitRaw: func() error { fmt.Fprint(r.stdout, stopMarking); return raw.Exit() },
	})
	return e, err
}

// historyFile returns a path in the XDG state folder, or "" if there is none to write to.
func historyFile() string {
	state := os.Getenv("XDG_STATE_HOME")
	if !filepath.IsAbs(state) {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		state = filepath.Join(home, ".local", "state")
	}
	folder := filepath.Join(state, "tscript")
	if os.MkdirAll(folder, 0o700) != nil {
		return ""
	}
	return filepath.Join(folder, "history")
}

func (*editor) interactive() bool { return true }
func (e *editor) close()          { _ = e.rl.Close() } // nothing is left to do about a failure

// width is never too small for readline, which divides by it.
func (e *editor) width() int {
	if w := describeTerminal(e.repl.stdout).Width; w > len(firstPrompt) {
		return w
	}
	return defaultWidth
}

func (e *editor) read(prompt string) (line string, err error) {
	select {
	case <-e.repl.interrupts:
		e.keyboard.dropQueue()
	default:
	}
	e.repl.console.endLine(e.repl.stdout)
	e.rl.SetPrompt(prompt)
	line, ended := e.keyboard.queued()
	switch {
	case ended:
		_, err = fmt.Fprintln(e.repl.stdout, prompt+line)
	case line != "":
		line, err = e.rl.ReadlineWithDefault(line)
	default:
		line, err = e.rl.Readline()
	}
	if errors.Is(err, readline.ErrInterrupt) {
		return "", interrupted{}
	}
	if err == nil {
		_ = e.rl.SaveHistory(line) // the session can do without its history
	}
	return line, err
}

// Do implements readline.AutoCompleter: it returns the possible endings, and the
// length of what they end.
func (e *editor) Do(line []rune, pos int) (endings [][]rune, length int) {
	word, candidates := e.repl.complete(string(line[:pos]))
	widest := 0
	for _, candidate := range candidates {
		endings = append(endings, []rune(candidate[len(word):]))
		widest = max(widest, readline.Runes{}.WidthAll([]rune(candidate)), len([]rune(candidate)))
	}
	if len(endings) > 1 && widest+2 > e.width() { // readline panics in a menu without room for one column
		shared, _ := readline.Runes{}.Aggregate(endings)
		endings = [][]rune{shared}
	}
	return endings, len([]rune(word))
}

func (r *repl) complete(text string) (word string, candidates []string) {
	command, arg, hasArg := strings.Cut(text, " ")
	switch {
	case strings.TrimSpace(text) == "":
		return "", []string{"  "} // at the start of a line, Tab indents
	case r.pending != "" || !strings.HasPrefix(text, ":"):
		if word, candidates = r.session.Complete(r.pending + text); candidates == nil && strings.Count(text, `"`)%2 == 1 {
			return completePath(text[strings.LastIndex(text, `"`)+1:])
		}
		return word, candidates
	case !hasArg:
		return text, slices.DeleteFunc(slices.Clone(commands), func(c string) bool { return !strings.HasPrefix(c, text) })
	case command == ":help":
		return r.session.Complete(arg)
	}
	return completePath(strings.TrimLeft(arg, " "))
}

func completePath(path string) (word string, candidates []string) {
	folder, word := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(expandHome(folder))) // a folder that cannot be read offers nothing
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, word) || word == "" && name[0] == '.' {
			continue
		}
		if entry.IsDir() {
			name += "/"
		}
		candidates = append(candidates, name)
	}
	return word, candidates
}
