package prompt

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
)

// lineReader gives the REPL its lines. Ctrl-C is context.Canceled.
type lineReader interface {
	read(prompt string) (string, error)
	// remember puts a whole input into the history.
	remember(input string)
	interactive() bool
	close()
}

func (r *repl) openLines() (lineReader, error) {
	if console.IsTerminal(r.Stdin) && console.IsTerminal(r.Stdout) {
		return newEditor(r)
	}
	p := &plainLines{in: bufio.NewReader(r.Stdin)}
	if f, ok := r.Stdin.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		p.prompts = r.Console.Stderr
	} else {
		p.in = bufio.NewReader(transform.NewReader(r.Stdin, unicode.BOMOverride(transform.Nop)))
	}
	return p, nil
}

// plainLines serves pipes and dumb terminals, where readline would write escapes
// and misread CRLF.
type plainLines struct {
	in      *bufio.Reader
	prompts io.Writer // nil unless someone is typing
	waiting chan line // a read that Ctrl-C left unfinished
}

type line struct {
	text string
	err  error
}

func (p *plainLines) interactive() bool { return p.prompts != nil }
func (*plainLines) remember(string)     {}
func (*plainLines) close()              {}

func (p *plainLines) read(prompt string) (string, error) {
	ctx, stop := console.Interruptible(context.Background())
	defer stop()
	if p.prompts != nil {
		fmt.Fprint(p.prompts, prompt)
	}
	if p.waiting == nil {
		next := make(chan line, 1)
		p.waiting = next
		go func() {
			text, err := p.in.ReadString('\n')
			if text != "" && errors.Is(err, io.EOF) {
				err = nil
			}
			next <- line{strings.TrimRight(text, "\r\n"), err}
		}()
	}
	select {
	case l := <-p.waiting:
		p.waiting = nil
		return l.text, l.err
	case <-ctx.Done():
		if p.prompts != nil {
			fmt.Fprintln(p.prompts)
		}
		return "", context.Cause(ctx)
	}
}
