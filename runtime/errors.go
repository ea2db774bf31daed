package runtime

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// Causes that errors.Is finds in an [*Error]. It also finds the error of a bound
// function, context.Canceled, and context.DeadlineExceeded for the time limit.
var (
	// ErrLimit means that the script met one of the [Limits], or one of Tengo's.
	ErrLimit = source.ErrLimit
	// ErrIncomplete means a syntax error that more input could mend.
	ErrIncomplete = source.ErrIncomplete
	// ErrInput means that an input of a run is unknown or of the wrong kind.
	ErrInput = errors.New("bad input")
)

// Position is a place in a script.
type Position struct {
	File         string
	Line, Column int    // from 1, in characters; 0 if the place is unknown
	Source       string // the text of the line
}

func (p Position) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Error is the failure of a script. It prints as the position and the message,
// then the source line with a caret, then the calls that led there.
type Error struct {
	Position
	Message string
	Callers []Position // innermost first
	cause   error
}

const (
	shownCallers = 6
	excerptWidth = 120
)

func (e *Error) Error() string {
	text := e.Message
	place := e.String()
	if place != "" {
		text = place + ": " + text
	}
	text += e.excerpt()
	for i, p := range e.Callers {
		if i == shownCallers {
			return text + fmt.Sprintf("\n  and %d more calls", len(e.Callers)-i)
		}
		text += "\n  called from " + p.String()
	}
	return text
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.cause }

// ExitStatus reports the status that a script passed to os.exit, if that is how
// it ended.
func (e *Error) ExitStatus() (int, bool) {
	var exit machine.Exit
	ok := errors.As(e.cause, &exit)
	return int(exit), ok
}

// excerpt shows the line, or the part of a long one around the column.
func (p Position) excerpt() string {
	if p.Line == 0 || p.Source == "" {
		return ""
	}
	line, column := []rune(p.Source), p.Column-1
	cut := column - excerptWidth/2
	if cut > 0 && len(line) > excerptWidth {
		line, column = slices.Concat([]rune("..."), line[cut:]), column-cut+3
	}
	if len(line) > excerptWidth+3 {
		line = append(line[:excerptWidth], []rune("...")...)
	}
	indent := make([]rune, min(column, len(line)))
	for i, r := range line {
		if r != '\t' && unicode.IsControl(r) {
			line[i] = unicode.ReplacementChar
		}
		if i < len(indent) {
			indent[i] = ' '
			if r == '\t' {
				indent[i] = r
			}
		}
	}
	number := strconv.Itoa(p.Line)
	return fmt.Sprintf("\n  %s | %s\n  %s | %s^", number, string(line), strings.Repeat(" ", len(number)), string(indent))
}

// Warning is a doubt about a result, at the place that raised it.
type Warning struct {
	Position
	Message string
}

func (w Warning) String() string {
	return w.Position.String() + ": warning: " + w.Message
}

func position(files *source.Set, pos parser.Pos) Position {
	file, line, column, text := files.Locate(pos)
	return Position{File: file, Line: line, Column: column, Source: text}
}

// placed returns err as an *Error in the given files.
func placed(files *source.Set, err error) *Error {
	e := &Error{Message: err.Error(), cause: err}
	var located *source.Error
	if errors.As(err, &located) {
		e.Position = position(files, located.Pos)
		for _, pos := range slices.Compact(slices.Clone(located.Callers)) {
			e.Callers = append(e.Callers, position(files, pos))
		}
	}
	all := files.Files()
	if e.File == "" && len(all) > 0 {
		e.File = all[0].Name
	}
	return e
}
