// Package source turns the bytes of a script into a syntax tree, and positions
// in that tree back into lines of text.
package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"sort"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/d5/tengo/v2/parser"
)

// ErrLimit marks an error caused by one of the engine's limits.
var ErrLimit = errors.New("limit exceeded")

// Error is a failure at a place in the source.
type Error struct {
	Pos     parser.Pos
	Callers []parser.Pos // innermost first
	Err     error
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// Errorf returns an error at pos.
func Errorf(pos parser.Pos, format string, args ...any) *Error {
	return &Error{Pos: pos, Err: fmt.Errorf(format, args...)}
}

// marked is an error that errors.Is matches with a sentinel it does not print.
type marked struct {
	error
	mark error
}

func (m marked) Unwrap() []error { return []error{m.error, m.mark} }

// Mark returns err such that errors.Is also matches it with mark.
func Mark(err, mark error) error { return marked{err, mark} }

// Limitf returns an error that matches [ErrLimit].
func Limitf(format string, args ...any) error {
	return Mark(fmt.Errorf(format, args...), ErrLimit)
}

// File is one script, as UTF-8 with plain line feeds.
type File struct {
	Name string
	Text string
	base int
}

// Offset returns the index in Text of a position in this file.
func (f *File) Offset(pos parser.Pos) int {
	return min(max(int(pos)-f.base, 0), len(f.Text))
}

// Set holds the files of one program or session. Unlike Tengo's file set, it
// may be read from many goroutines.
type Set struct {
	files []*File
	tengo *parser.SourceFileSet
}

// Files returns the files in the order in which they were added.
func (s *Set) Files() []*File { return s.files }

// DropLast forgets the latest file, to which no position may refer any more.
func (s *Set) DropLast() { s.files = s.files[:len(s.files)-1] }

func (s *Set) add(name, text string) (*File, *parser.SourceFile) {
	if s.tengo == nil {
		s.tengo = parser.NewFileSet()
	}
	inner := s.tengo.AddFile(name, -1, len(text))
	f := &File{Name: name, Text: text, base: inner.Base}
	s.files = append(s.files, f)
	return f, inner
}

// fileAt returns the file that holds pos, or nil.
func (s *Set) fileAt(pos parser.Pos) *File {
	i := sort.Search(len(s.files), func(i int) bool { return s.files[i].base > int(pos) })
	if i > 0 {
		return s.files[i-1]
	}
	return nil
}

// Name returns the name of the file that holds pos, or "".
func (s *Set) Name(pos parser.Pos) string {
	f := s.fileAt(pos)
	if f != nil {
		return f.Name
	}
	return ""
}

// Locate returns the file, line, column and line text of pos. Lines and columns
// count from 1, columns in characters. The line is 0 for an unknown position.
func (s *Set) Locate(pos parser.Pos) (file string, line, column int, text string) {
	f := s.fileAt(pos)
	if f == nil {
		return "", 0, 0, ""
	}
	// An error at the very end belongs after the last words, not on an empty line.
	offset := min(f.Offset(pos), len(strings.TrimRight(f.Text, " \t\n")))
	start := strings.LastIndexByte(f.Text[:offset], '\n') + 1
	text, _, _ = strings.Cut(f.Text[start:], "\n")
	return f.Name, strings.Count(f.Text[:start], "\n") + 1, utf8.RuneCountInString(f.Text[start:offset]) + 1, text
}

// decode reads a script as editors save it: UTF-8 or UTF-16, with or without a
// byte-order mark, and with any line ending.
func decode(data []byte) string {
	text := string(data)
	order := utf16Order(data)
	if order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	text = strings.TrimPrefix(text, "\uFEFF")
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// utf16Order recognises UTF-16 by its mark, or by the zero byte of a first
// ASCII character, which no UTF-8 script holds.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2 || len(data)%2 != 0:
		return nil
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}
