// Package format knows how each tool writes its measurements, and turns a file
// into a table that says what its columns hold.
//
// A tool with a syntax of its own is a [Format], in a file of its own, listed in
// formats.go. A tool that writes an ordinary table of delimited text or a
// workbook, with meanings of its own, is a vendor, listed in vendors.go. Neither
// repairs anything, or knows of slots.
package format

import (
	"bufio"
	"context"
	"errors"
	"fmt"

	"github.com/tscript/tscript/stdlib/trace/internal/input"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// headSize is how much of a file a format may look at to recognise it.
const headSize = 32 << 10

// Format is one tool's way of writing measurements.
type Format interface {
	// Recognise reports whether text that starts with head is in this format. The
	// head may end anywhere, even within a character.
	Recognise(head []byte) bool
	// Read returns the file's table, which [sheet.Declare] makes. Rows may be read
	// from in as they are asked for.
	Read(ctx context.Context, in Input) (*sheet.Table, error)
}

// Input is a file, unpacked and in UTF-8, with what the user says of it.
type Input struct {
	*bufio.Reader
	// Warn tells the user of something that was left out or is in doubt.
	Warn func(format string, args ...any)
	// Column is the name or the index of the values, or "".
	Column string
	// The rest are the options of those names.
	DateOrder    string
	Skip         int
	Delimiter    byte
	DecimalComma bool
	Sheet        string
	sheet.Hints
}

// Open returns the table in a file of text or a workbook, which must be closed.
func Open(ctx context.Context, file *input.File, in Input) (*sheet.Table, error) {
	in.Reader = file.Reader
	if file.Format == input.Workbook {
		return withVendor(readWorkbook(ctx, file.Archive, in))
	}
	if in.Sheet != "" {
		return nil, fmt.Errorf("sheet is %q, but this is no workbook", in.Sheet)
	}
	// A failed read comes again when the rows are read.
	head, _ := in.Peek(headSize)
	// Whoever gives skip or a delimiter describes plain text.
	if in.Skip == 0 && in.Delimiter == 0 && !in.FirstRow {
		for _, f := range formats {
			if f.Recognise(head) {
				return f.Read(ctx, in)
			}
		}
	}
	if isMarkup(head) {
		return nil, errors.New("this markup holds no table that can be read; export the data as CSV")
	}
	return withVendor(readDelimited(in))
}
