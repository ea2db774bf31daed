package format

import (
	"bytes"
	"context"
	"io"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// readDelimited finds the table in delimited text. A format whose files are such
// text may call it, and then add what it knows to the table.
func readDelimited(in Input) (*sheet.Table, error) {
	text, err := sheet.NewText(in.Reader, in.Skip, in.Delimiter, in.DecimalComma)
	if err != nil {
		return nil, err
	}
	return sheet.Open(text, in.Hints)
}

func readWorkbook(ctx context.Context, archive *io.SectionReader, in Input) (*sheet.Table, error) {
	book, err := sheet.NewWorkbook(ctx, archive, in.Sheet, in.Skip)
	if err != nil {
		return nil, err
	}
	t, err := sheet.Open(book, in.Hints)
	if err != nil {
		book.Close()
		return nil, err
	}
	return t, nil
}

// isMarkup recognises JSON, XML and HTML, whose lines must not pass for rows.
func isMarkup(head []byte) bool {
	head = bytes.TrimSpace(head)
	marks := []string{"{\"", "{ \"", "{\n", "{\r", "[{", "[[", "[\n", "[\r", "<?xml", "<!DOCTYPE", "<!doctype", "<html"}
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) })
}
