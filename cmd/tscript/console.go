package main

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

// console writes errors, warnings and a progress bar to standard error, and keeps
// the bar out of the way of everything else.
type console struct {
	stderr io.Writer
	live   bool // a terminal that can redraw a line
	color  bool

	mu          sync.Mutex
	started     time.Time // of the first progress since the last output
	drawn       time.Time
	barOnScreen bool
	midLine     bool // the last output did not end its line
}

func newConsole(stderr io.Writer) *console {
	return &console{stderr: stderr, live: isTerminal(stderr), color: describeTerminal(stderr).Color}
}

// isTerminal reports whether the stream is a terminal that understands escapes.
func isTerminal(stream any) bool {
	f, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"
}

func describeTerminal(w io.Writer) runtime.Terminal {
	if !isTerminal(w) {
		return runtime.Terminal{}
	}
	t := runtime.Terminal{Color: os.Getenv("NO_COLOR") == "", Unicode: true}
	t.Width, t.Height, _ = term.GetSize(int(w.(*os.File).Fd()))
	for _, name := range []string{"LC_ALL", "LC_CTYPE", "LANG"} {
		if locale := strings.ToLower(os.Getenv(name)); locale != "" {
			t.Unicode = strings.Contains(locale, "utf")
			break
		}
	}
	return t
}

func (c *console) warn(w runtime.Warning) { c.say("33", w.String()) }
func (c *console) fail(err error)         { c.say("31", err.Error()) }

// say colours the first line of a message.
func (c *console) say(color, message string) {
	if c.color {
		first, rest, more := strings.Cut(message, "\n")
		if message = "\x1b[" + color + "m" + first + "\x1b[0m"; more {
			message += "\n" + rest
		}
	}
	fmt.Fprintln(c.above(c.stderr), message)
}

func (c *console) progress(task string, share float64) {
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
		fmt.Fprintf(c.stderr, "\r\x1b[K[%s%s] %3.0f%% %.44s", strings.Repeat("#", done), strings.Repeat(" ", barWidth-done), 100*share, task)
		c.drawn, c.barOnScreen = now, true
	}
}

func (c *console) erase() {
	if c.barOnScreen {
		fmt.Fprint(c.stderr, "\r\x1b[K")
	}
	c.barOnScreen = false
}

// clear takes the bar off the screen when a piece of work is over.
func (c *console) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.started = time.Time{}
}

// endLine ends an unfinished line of output, which a prompt would wipe.
func (c *console) endLine(w io.Writer) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.midLine {
		fmt.Fprintln(w)
	}
	c.midLine = false
}

// above returns a writer that erases the bar before it writes to w.
func (c *console) above(w io.Writer) io.Writer { return aboveBar{c, w} }

type aboveBar struct {
	console *console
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
