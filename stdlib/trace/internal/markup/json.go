package markup

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
)

// JSON reads the values of a file one by one: those of JSON lines, those that
// follow each other, and the members of an outermost list of objects or lists.
type JSON struct {
	ctx  context.Context
	r    *bufio.Reader
	line int
	// inList reports that the outermost list is open.
	inList  bool
	scratch []byte
	// names keeps one copy of each key.
	names  map[string]string
	memory budget.Budget
}

// NewJSON starts to read r.
func NewJSON(ctx context.Context, r *bufio.Reader) *JSON {
	return &JSON{ctx: ctx, r: r, line: 1, names: map[string]string{}}
}

// Next returns the next value, or io.EOF after the last.
func (j *JSON) Next() (*Node, error) {
	j.memory = budget.Budget{}
	n, err := j.next()
	switch {
	case err == nil:
		return &n, nil
	case errors.Is(err, errEnd):
		return nil, io.EOF
	case errors.Is(err, io.EOF):
		return nil, fmt.Errorf("line %d: the JSON is cut short", j.line)
	}
	return nil, fmt.Errorf("line %d: %w", j.line, input.Explain(err))
}

var errEnd = errors.New("no more values")

func (j *JSON) next() (Node, error) {
	for {
		c, err := j.peek()
		switch {
		case errors.Is(err, io.EOF) && !j.inList:
			return Node{}, errEnd
		case err != nil:
			return Node{}, err
		case c == ',':
			j.skip()
		case c == '#' || c == '/' || c == '`': // a comment, or the fence of Markdown
			j.skipLine()
		case c == ']' && j.inList:
			j.skip()
			j.inList = false
		case c == '[' && !j.inList:
			j.skip()
			list := Node{Kind: List, Line: j.line}
			if c, err = j.peek(); err == nil && c != '{' && c != '[' {
				return j.members(list, ']', 1)
			}
			j.inList = true
		case c != '{' && !j.inList:
			return Node{}, j.unexpected("an object or a list")
		default:
			return j.value(0)
		}
	}
}

// peek returns the next byte that is not white space.
func (j *JSON) peek() (byte, error) {
	for {
		c, err := j.r.ReadByte()
		switch {
		case err != nil:
			return 0, err
		case c == '\n':
			j.line++
		case c > ' ':
			return c, j.r.UnreadByte()
		}
	}
}

// skip passes the byte that peek has returned, and so cannot fail.
func (j *JSON) skip() { _, _ = j.r.Discard(1) }

// skipLine stops before the end of the line. A failed read comes again at the next peek.
func (j *JSON) skipLine() {
	for {
		next, err := j.r.Peek(1)
		if err != nil || next[0] == '\n' {
			return
		}
		j.skip()
	}
}

func (j *JSON) unexpected(wanted string) error {
	ahead, _ := j.r.Peek(20) // less at the end of the file
	text, _, _ := strings.Cut(string(ahead), "\n")
	return fmt.Errorf("the JSON has %q where %s belongs", text, wanted)
}

func (j *JSON) value(depth int) (Node, error) {
	c, err := j.peek()
	if err == nil {
		err = j.memory.Spend(j.ctx, nodeBytes)
	}
	if err != nil {
		return Node{}, err
	}
	n := Node{Line: j.line}
	switch c {
	case '{':
		j.skip()
		n.Kind = Object
		return j.members(n, '}', depth+1)
	case '[':
		j.skip()
		n.Kind = List
		return j.members(n, ']', depth+1)
	}
	if err := j.scalar(c); err != nil {
		return n, err
	}
	if c != 'n' || string(j.scratch) != "null" {
		n.Text = string(j.scratch)
	}
	return n, nil
}

// members reads on from the bracket that opens n.
func (j *JSON) members(n Node, closer byte, depth int) (Node, error) {
	if depth > maxDepth {
		return n, fmt.Errorf("the JSON is nested more than %d deep", maxDepth)
	}
	for parted := true; ; {
		c, err := j.peek()
		switch {
		case err != nil:
			return n, err
		case c == closer:
			j.skip()
			return n, nil
		case c == ',' && !parted:
			j.skip()
			parted = true
			continue
		case !parted:
			return n, j.unexpected(fmt.Sprintf("a comma or %c", closer))
		}
		name := ""
		if n.Kind == Object {
			if name, err = j.key(c); err != nil {
				return n, err
			}
		}
		child, err := j.value(depth)
		if err != nil {
			return n, err
		}
		child.Name = name
		n.Children = append(n.Children, child)
		parted = false
	}
}

// key reads a name and its colon.
func (j *JSON) key(first byte) (string, error) {
	const usualKeys = 1000
	if err := j.scalar(first); err != nil {
		return "", err
	}
	name, known := j.names[string(j.scratch)]
	if !known {
		name = string(j.scratch)
		if len(j.names) < usualKeys {
			j.names[name] = name
		}
	}
	c, err := j.peek()
	if err != nil {
		return "", err
	}
	if c != ':' {
		return "", j.unexpected("a colon")
	}
	j.skip()
	return name, nil
}

// scalar reads a string or a bare word into scratch.
func (j *JSON) scalar(first byte) error {
	j.scratch = j.scratch[:0]
	if first == '"' || first == '\'' {
		j.skip()
		return j.quoted(first)
	}
	for {
		c, err := j.r.ReadByte()
		if err != nil {
			return err
		}
		if !isBare(c) {
			break
		}
		if err := j.keep(c); err != nil {
			return err
		}
	}
	if err := j.r.UnreadByte(); err != nil || len(j.scratch) > 0 {
		return err
	}
	return j.unexpected("a value")
}

func isBare(c byte) bool {
	return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '.' || c == '-' || c == '+' || c == '_'
}

func (j *JSON) quoted(quote byte) error {
	escapes := false
	for escaped := false; ; {
		c, err := j.r.ReadByte()
		if err != nil {
			return err
		}
		if c == '\n' {
			return errors.New("a string of the JSON is not closed")
		}
		if c == quote && !escaped {
			break
		}
		escaped = c == '\\' && !escaped
		escapes = escapes || escaped
		if err := j.keep(c); err != nil {
			return err
		}
	}
	// Web servers write escapes such as \x22, which JSON lacks. Those stay as they are.
	var text string
	if escapes && json.Unmarshal([]byte(`"`+string(j.scratch)+`"`), &text) == nil {
		j.scratch = append(j.scratch[:0], text...)
	}
	return nil
}

func (j *JSON) keep(c byte) error {
	const batch = 32
	j.scratch = append(j.scratch, c)
	if len(j.scratch)%batch != 0 {
		return nil
	}
	return j.memory.Spend(j.ctx, 2*batch)
}
