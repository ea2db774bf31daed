package prompt

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/chzyer/readline"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
)

const (
	historyLines = 5000
	defaultWidth = 80
	// lineBreak joins the lines of a block in the history, since readline edits and stores single lines.
	lineBreak = "⏎"
)

// editor reads lines through readline, with history and completion.
type editor struct {
	repl     *repl
	rl       *readline.Instance
	keyboard *keyboard
}

func newEditor(r *repl) (*editor, error) {
	e := &editor{repl: r, keyboard: &keyboard{in: r.Stdin}}
	var raw readline.RawMode
	var err error
	e.rl, err = readline.NewEx(&readline.Config{
		HistoryFile: historyFile(), HistoryLimit: historyLines, HistorySearchFold: true,
		AutoComplete: e, InterruptPrompt: "^C", EOFPrompt: "\n",
		Stdin: readline.NewCancelableStdin(e.keyboard), Stdout: r.Stdout, Stderr: r.Console.Stderr,
		Listener: e.keyboard, FuncFilterInputRune: e.keyboard.filter,
		DisableAutoSaveHistory: true, FuncGetWidth: e.width,
		FuncMakeRaw: func() error {
			defer fmt.Fprint(r.Stdout, markPastes)
			return raw.Enter()
		},
		FuncExitRaw: func() error {
			fmt.Fprint(r.Stdout, stopMarking)
			return raw.Exit()
		},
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
	w := console.Describe(e.repl.Stdout).Width
	if w > len(firstPrompt) {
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
	e.repl.Console.EndLine(e.repl.Stdout)
	e.rl.SetPrompt(prompt)
	line, ended := e.keyboard.queued()
	switch {
	case ended:
		_, err = fmt.Fprintln(e.repl.Stdout, prompt+line)
	case line != "":
		line, err = e.rl.ReadlineWithDefault(line)
	default:
		line, err = e.rl.Readline()
	}
	if e.keyboard.usedHistory() {
		line = strings.ReplaceAll(line, lineBreak, "\n")
		_ = e.rl.SaveHistory("") // leaves the recalled entry, or readline would save the next line over a block
	}
	if errors.Is(err, readline.ErrInterrupt) {
		return "", console.Interrupted{}
	}
	return line, err
}

func (e *editor) remember(input string) {
	entry := strings.ReplaceAll(strings.TrimRight(input, "\n"), "\n", lineBreak)
	_ = e.rl.SaveHistory(entry) // the session can do without its history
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
