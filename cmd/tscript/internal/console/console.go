// Package console deals with the terminal: what it can show, messages and a progress bar on it, and Ctrl-C.
package console

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/tscript/tscript/runtime"
)

const (
	progressDelay = 500 * time.Millisecond // quicker work shows no bar
	progressEvery = 100 * time.Millisecond
	barWidth      = 24
)

// Console writes errors, warnings and a progress bar to standard error, and keeps
// the bar out of the way of everything else.
type Console struct {
	Stderr io.Writer // bypasses the bar
	live   bool      // a terminal that can redraw a line
	color  bool

	mu          sync.Mutex
	started     time.Time // of the first progress since the last output
	drawn       time.Time
	barOnScreen bool
	midLine     bool // the last output did not end its line
}

// New returns a console that writes to stderr.
func New(stderr io.Writer) *Console {
	return &Console{Stderr: stderr, live: IsTerminal(stderr), color: Describe(stderr).Color}
}

// IsTerminal reports whether the stream is a terminal that understands escapes.
func IsTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

// Describe tells what a stream can show.
func Describe(w io.Writer) runtime.Terminal {
	if !IsTerminal(w) {
		return runtime.Terminal{}
	}
	t := runtime.Terminal{Color: os.Getenv("NO_COLOR") == "", Unicode: true}
	t.Width, t.Height, _ = term.GetSize(int(w.(*os.File).Fd()))
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		locale := strings.ToLower(os.Getenv(name))
		if locale != "" {
			t.Unicode = strings.Contains(locale, "utf")
			break
		}
	}
	return t
}

// Warn prints a warning.
func (c *Console) Warn(w runtime.Warning) { c.say("33", w.String()) }

// Note prints a remark on how a result was found.
func (c *Console) Note(n runtime.Note) { fmt.Fprintln(c.Above(c.Stderr), n.String()) }

// Fail prints an error.
func (c *Console) Fail(err error) { c.say("31", err.Error()) }

// say colours the first line of a message.
func (c *Console) say(color, message string) {
	if c.color {
		first, rest, more := strings.Cut(message, "\n")
		message = "\x1b[" + color + "m" + first + "\x1b[0m"
		if more {
			message += "\n" + rest
		}
	}
	fmt.Fprintln(c.Above(c.Stderr), message)
}

// Progress shows the finished share of a task that has lasted a while.
func (c *Console) Progress(task string, share float64) {
	if !c.live {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	if c.started.IsZero() {
		c.started = now
	}
	if share >= 1 {
		c.erase()
	} else if now.Sub(c.started) >= progressDelay && now.Sub(c.drawn) >= progressEvery && share >= 0 {
		done := int(share * barWidth)
		bar := strings.Repeat("#", done) + strings.Repeat(" ", barWidth-done)
		fmt.Fprintf(c.Stderr, "\r\x1b[K[%s] %3.0f%% %.44s", bar, 100*share, task)
		c.drawn, c.barOnScreen = now, true
	}
}

func (c *Console) erase() {
	if c.barOnScreen {
		fmt.Fprint(c.Stderr, "\r\x1b[K")
	}
	c.barOnScreen = false
}

// Clear takes the bar off the screen when a piece of work is over.
func (c *Console) Clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.started = time.Time{}
}

// EndLine ends an unfinished line of output, which a prompt would wipe.
func (c *Console) EndLine(w io.Writer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.midLine {
		fmt.Fprintln(w)
	}
	c.midLine = false
}

// Above returns a writer that erases the bar before it writes to w.
func (c *Console) Above(w io.Writer) io.Writer { return aboveBar{c, w} }

type aboveBar struct {
	console *Console
	w       io.Writer
}

func (a aboveBar) Write(p []byte) (int, error) {
	a.console.mu.Lock()
	defer a.console.mu.Unlock()
	a.console.erase()
	if len(p) > 0 {
		a.console.midLine = p[len(p)-1] != '\n'
	}
	return a.w.Write(p)
}
