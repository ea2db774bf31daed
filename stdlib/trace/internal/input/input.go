// Package input opens a trace by its content, whatever its name: it undoes
// compression, decodes text to UTF-8, and tells text, captures and workbooks
// apart. Reads report progress and stop when the context ends.
package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Format is what a file holds once it is unpacked.
type Format int

// The formats.
const (
	Text Format = iota
	Pcap
	Pcapng
	Workbook
)

const (
	bufferSize = 256 << 10
	maxLayers  = 4 // of compression; an archive can contain itself
)

// File is the unpacked content of a trace.
type File struct {
	*bufio.Reader
	Format Format
	// Regular reports that the file can be opened again, as a pipe cannot.
	Regular bool
	// Size is the length of the content in bytes, or 0 when it is unknown.
	Size int64
	// Archive is the whole of a workbook.
	Archive *io.SectionReader
	task    string
	closers []io.Closer
}

// Open opens the file at path, or stdin for "-".
func Open(ctx context.Context, path string, stdin io.Reader) (*File, error) {
	f := &File{task: "reading " + filepath.Base(path)}
	w := &watched{ctx: ctx, file: stdin, task: f.task, pipe: true}
	var onDisk *io.SectionReader
	if path != "-" {
		file, err := os.Open(path)
		if failed, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, failed.Err // the caller names the file
		} else if err != nil {
			return nil, err
		}
		w.file, f.closers = file, append(f.closers, file)
	} else if stdin == nil {
		return nil, errors.New("it is not open to this run; name a file")
	}
	if file, ok := w.file.(*os.File); ok {
		switch info, err := file.Stat(); {
		case err != nil: // reading will tell
		case info.IsDir():
			f.Close()
			return nil, errors.New("this is a folder; name a file in it")
		case info.Mode().IsRegular():
			w.pipe, w.size = false, info.Size()
			f.Size, f.Regular = info.Size(), path != "-"
			onDisk = io.NewSectionReader(file, 0, info.Size())
		}
	}
	if err := f.unpack(ctx, w, onDisk); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close releases the file. Nothing was written, so nothing can be lost.
func (f *File) Close() {
	for _, c := range slices.Backward(f.closers) {
		_ = c.Close()
	}
}

func (f *File) unpack(ctx context.Context, r io.Reader, onDisk *io.SectionReader) error {
	for range maxLayers {
		f.Reader = bufio.NewReaderSize(&sticky{ctx: ctx, r: r}, bufferSize)
		head, err := f.Peek(512)
		if len(head) == 0 {
			if errors.Is(err, io.EOF) {
				return errors.New("the file is empty")
			}
			return Explain(err)
		}
		switch {
		case starts(head, "\x1f\x8b"):
			r, err = gunzip(f.Reader)
		case starts(head, "\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"):
			r, err = f.unzstd(ctx, head)
		case starts(head, "BZh") && len(head) > 4 && starts(head[4:], "1AY&SY"):
			r, err = bzip2.NewReader(f.Reader), nil
		case starts(head, "PK\x03\x04"):
			r, err = f.unzip(ctx, onDisk)
			if f.Format == Workbook {
				return nil
			}
		default:
			return f.identify(head)
		}
		if err != nil {
			return Explain(err)
		}
		f.Size, onDisk = 0, nil
	}
	return errors.New("the file is compressed too many times over")
}

// Explain rewords the error of a compressed stream that ends early.
func Explain(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the compressed data is cut short; copy the file again, or unpack what is there")
	}
	return err
}

func (f *File) identify(head []byte) error {
	switch {
	case starts(head, "\xa1\xb2\xc3\xd4", "\xd4\xc3\xb2\xa1", "\xa1\xb2\x3c\x4d", "\x4d\x3c\xb2\xa1"):
		f.Format = Pcap
	case starts(head, "\n\r\r\n") && len(head) > 8 && starts(head[8:], "\x1a\x2b\x3c\x4d", "\x4d\x3c\x2b\x1a"):
		f.Format = Pcapng
	case starts(head, "\xd0\xcf\x11\xe0"):
		return errors.New("this is an old or encrypted Excel file; save it as .xlsx or CSV, with no password")
	case starts(head, "\xfd7zXZ", "\x04\x22\x4d\x18", "7z\xbc\xaf"):
		return errors.New(`xz, lz4 and 7z are not read; unpack the file, or pipe it in and read "-"`)
	default:
		return f.decode(head)
	}
	return nil
}

func starts(head []byte, marks ...string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) })
}
