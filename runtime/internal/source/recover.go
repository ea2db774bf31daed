package source

import (
	"errors"
	"regexp"

	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"
)

// Located returns an error as an *Error, without a position if it has none.
func Located(err error) *Error {
	located := &Error{Err: err}
	errors.As(err, &located)
	return located
}

// ParseAround is Parse for a check. It blanks each top-level statement that has a
// syntax error and starts again, since the errors that Tengo's parser finds after its
// first are mostly echoes of it. The tree is nil if nothing could be parsed.
func (s *Set) ParseAround(name string, data []byte, limits Limits, most int) (*File, *parser.File, []*Error) {
	var mistakes []*Error
	for len(mistakes) < most {
		file, tree, err := s.Parse(name, data, limits)
		if err == nil {
			return file, tree, mistakes
		}
		mistake := Located(err)
		if errors.Is(err, ErrLimit) {
			return nil, nil, append(mistakes, mistake)
		}
		file = s.Files()[len(s.Files())-1]
		data = file.without(int(mistake.Pos) - file.base)
		if string(data) == file.Text && len(mistakes) > 0 {
			break // an echo
		}
		mistakes = append(mistakes, mistake)
	}
	return nil, nil, mistakes
}

var declaration = regexp.MustCompile(`^[\pL_][\pL\d_]*[ \t]*:=`)

// without returns the text with blanks for the top-level statement at an offset. A
// name that the statement declares stays declared.
func (f *File) without(offset int) []byte {
	text := []byte(f.Text)
	start, end := f.statementAround(offset)
	declared := len(declaration.Find(text[start:end]))
	needsValue := declared > 0
	for i := start + declared; i < end; i++ {
		switch {
		case text[i] == '\n':
		case needsValue:
			text[i], needsValue = '0', false
		default:
			text[i] = ' '
		}
	}
	return text
}

// statementAround returns the bounds of the lines of the top-level statement at an offset.
func (f *File) statementAround(offset int) (start, end int) {
	file := parser.NewFileSet().AddFile("", -1, len(f.Text))
	scanner := parser.NewScanner(file, []byte(f.Text), nil, 0)
	depth, atStart := 0, true
	for {
		tok, literal, pos := scanner.Scan()
		if tok == token.EOF {
			return start, len(f.Text)
		}
		at := file.Offset(pos)
		if atStart && at <= offset {
			start, atStart = at, false
		}
		switch tok {
		case token.LParen, token.LBrack, token.LBrace:
			depth++
		case token.RParen, token.RBrack, token.RBrace:
			depth = max(depth-1, 0)
		case token.Semicolon:
			atStart = depth == 0 && literal == "\n"
			if atStart && at >= offset {
				return start, at
			}
		}
	}
}
