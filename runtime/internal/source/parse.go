package source

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"
)

// ErrIncomplete marks a syntax error that more input could mend.
var ErrIncomplete = errors.New("incomplete input")

// Limits bound what Parse accepts.
type Limits struct {
	Bytes   int
	Nesting int
}

// Parse adds a script to the set and parses it. Beyond Tengo's grammar it
// accepts trailing commas and a first line that starts with #!.
func (s *Set) Parse(name string, data []byte, limits Limits) (*File, *parser.File, error) {
	if len(data) > limits.Bytes {
		f, _ := s.add(name, "")
		err := Limitf("the source has %d bytes, over the limit of %d", len(data), limits.Bytes)
		return nil, nil, &Error{Pos: parser.Pos(f.base), Err: err}
	}
	f, inner := s.add(name, decode(data))
	text := []byte(f.Text)
	if bytes.HasPrefix(text, []byte("#!")) {
		copy(text, "//")
	}
	if err := prepare(inner, text, limits.Nesting); err != nil {
		return nil, nil, err
	}
	tree, err := parser.NewParser(inner, text, nil).ParseFile()
	var list parser.ErrorList
	if errors.As(err, &list) {
		return nil, nil, syntaxError(f, list[0])
	}
	return f, tree, err
}

// prepare blanks trailing commas in text, which keeps every position, and
// refuses nesting that would exhaust the recursive parser's stack.
func prepare(file *parser.SourceFile, text []byte, maxNesting int) error {
	scanner := parser.NewScanner(file, text, nil, parser.DontInsertSemis)
	var (
		outer    []int // the depth outside each open bracket
		depth    int
		prefixes int // unary operators in a row
		last     token.Token
		comma    = -1
	)
	for {
		tok, _, pos := scanner.Scan()
		switch tok {
		case token.EOF:
			return nil
		case token.LParen, token.LBrack, token.LBrace:
			outer = append(outer, depth)
			depth++
		case token.RParen, token.RBrack, token.RBrace:
			if comma >= 0 {
				text[comma] = ' '
			}
			n := len(outer)
			if n > 0 {
				depth, outer = outer[n-1], outer[:n-1]
			}
		case token.Add, token.Sub, token.Not, token.Xor:
			prefixes++
		default:
			prefixes = 0
		}
		if depth > maxNesting || prefixes > maxNesting {
			return &Error{Pos: pos, Err: Limitf("the code is nested more than %d deep", maxNesting)}
		}
		comma = -1
		if tok == token.Comma && endsValue(last) {
			comma = file.Offset(pos)
			joinLines(text, comma)
		}
		last = tok
	}
}

func endsValue(tok token.Token) bool {
	return tok != token.Comma && tok != token.LParen && tok != token.LBrack && tok != token.LBrace
}

// joinLines blanks the white space between a comma and a closing round bracket.
// The parser allows a line break before the end of a call, but not before the
// end of a parameter list. Lines are counted from File.Text, so none is lost.
func joinLines(text []byte, comma int) {
	rest := text[comma+1:]
	gap := len(rest) - len(bytes.TrimLeft(rest, " \t\n"))
	if gap < len(rest) && rest[gap] == ')' {
		copy(rest, bytes.Repeat([]byte{' '}, gap))
	}
}

func syntaxError(f *File, e *parser.Error) error {
	offset := min(e.Pos.Offset, len(f.Text))
	before, rest := f.Text[:offset], f.Text[offset:]
	err := errors.New("syntax error: " + e.Msg + syntaxHint(before, rest))
	unclosed := strings.HasSuffix(e.Msg, "not terminated") && (strings.HasPrefix(rest, "`") || strings.HasPrefix(rest, "/*"))
	if unclosed || strings.HasSuffix(e.Msg, "found 'EOF'") || strings.HasSuffix(e.Msg, "found newline") && rest == "" {
		err = Mark(err, ErrIncomplete)
	}
	return &Error{Pos: parser.Pos(f.base + offset), Err: err}
}

// syntaxHint answers the habits that users bring from other languages.
func syntaxHint(before, rest string) string {
	switch {
	case strings.HasSuffix(before, "*") && strings.HasPrefix(rest, "*"):
		return "; for a power use math.pow(x, y)"
	case rest != "" && rest[0] >= utf8.RuneSelf && !utf8.ValidString(rest):
		return "; save the script as UTF-8"
	case strings.HasPrefix(rest, "#"):
		return "; a comment starts with //"
	case strings.HasPrefix(rest, "'"):
		return `; text goes in double quotes`
	}
	return ""
}

// Final returns err without the mark [ErrIncomplete].
func Final(err error) error {
	if errors.Is(err, ErrIncomplete) {
		return errors.New(err.Error())
	}
	return err
}

// Statements returns the top-level statements that are not empty.
func Statements(tree *parser.File) []parser.Stmt {
	return slices.DeleteFunc(slices.Clone(tree.Stmts), func(s parser.Stmt) bool {
		_, empty := s.(*parser.EmptyStmt)
		return empty
	})
}

// CodeEnd returns the offset after the last token that is not a semicolon or a
// comment. Tengo's nodes do not all know where they end.
func (f *File) CodeEnd() int {
	file := parser.NewFileSet().AddFile("", -1, len(f.Text))
	scanner := parser.NewScanner(file, []byte(f.Text), nil, parser.DontInsertSemis)
	end := 0
	for tok, literal, pos := scanner.Scan(); tok != token.EOF; tok, literal, pos = scanner.Scan() {
		if tok != token.Semicolon {
			end = file.Offset(pos) + len(cmp.Or(literal, tok.String()))
		}
	}
	return end
}
