package main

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
)

// lineReader gives the REPL its lines. Ctrl-C is context.Canceled.
type lineReader interface {
	read(prompt string) (string, error)
	interactive() bool
	close()
}

func (r *repl) openLines() (lineReader, error) {
	if isTerminal(r.stdin) && isTerminal(r.stdout) {
		return newEditor(r)
	}
	p := &plainLines{in: bufio.NewReader(r.stdin)}
	if f, ok := r.stdin.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		p.prompts = r.console.stderr
	} else {
		p.in = bufio.NewReader(transform.NewReader(r.stdin, unicode.BOMOverride(transform.Nop)))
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
func (*plainLines) close()              {}

func (p *plainLines) read(prompt string) (string, error) {
	ctx, stop := interruptible(context.Background())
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
