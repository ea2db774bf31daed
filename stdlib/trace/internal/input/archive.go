package input

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/tscript/tscript/solvers/job"
)

// members reads a gzip file member by member, so that the zeros with which tapes
// and block devices pad it are not taken for a damaged header.
type members struct {
	packed *bufio.Reader
	member *gzip.Reader
}

func gunzip(packed *bufio.Reader) (io.Reader, error) {
	member, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	member.Multistream(false)
	return &members{packed, member}, nil
}

func (m *members) Read(p []byte) (int, error) {
	for {
		n, err := m.member.Read(p)
		if !errors.Is(err, io.EOF) {
			return n, err
		}
		err = m.next()
		if n > 0 || err != nil {
			return n, err
		}
	}
}

// next passes any padding and begins the next member, or returns io.EOF.
func (m *members) next() error {
	for {
		c, err := m.packed.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			break
		}
	}
	_ = m.packed.UnreadByte() // a byte was just read
	if err := m.member.Reset(m.packed); err != nil {
		return fmt.Errorf("other data follows the compressed data: %w", err)
	}
	m.member.Multistream(false)
	return nil
}

// maxWindow is the history that zstd --long=31 needs, the most that it writes.
const maxWindow = 1 << 31

func (f *File) unzstd(ctx context.Context, head []byte) (io.Reader, error) {
	// Later frames may have the first one's window, or the usual limit of zstd -d.
	window := uint64(128 << 20)
	var frame zstd.Header
	if frame.Decode(head) == nil {
		needed := frame.WindowSize
		if frame.SingleSegment {
			needed = frame.FrameContentSize
		}
		needed = min(needed, maxWindow)
		if err := job.Reserve(ctx, float64(needed)/8); err != nil {
			return nil, fmt.Errorf("unpacking: %w", err)
		}
		window = max(window, needed)
	}
	d, err := zstd.NewReader(f.Reader, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window), zstd.WithDecoderLowmem(true))
	if err != nil {
		return nil, err
	}
	f.closers = append(f.closers, d.IOReadCloser())
	return d, nil
}

// unzip opens the one file of an archive, or finds that it is a workbook. An
// archive's index is at its end, so one that is no file on disk is held in memory.
func (f *File) unzip(ctx context.Context, onDisk *io.SectionReader) (io.Reader, error) {
	whole := onDisk
	if whole == nil {
		data, err := readWithinLimit(ctx, f.Reader)
		if err != nil {
			return nil, err
		}
		whole = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	}
	archive, err := zip.NewReader(whole, whole.Size())
	if err != nil {
		return nil, fmt.Errorf("the workbook or archive is damaged: %w", err)
	}
	var files []*zip.File
	for _, m := range archive.File {
		switch {
		case m.Name == "xl/workbook.xml":
			f.Format, f.Archive = Workbook, whole
			return nil, nil
		case m.Name == "mimetype" || m.Name == "xl/workbook.bin":
			return nil, errors.New("this kind of spreadsheet is not read; save it as .xlsx or CSV")
		case !m.FileInfo().IsDir() && !strings.HasPrefix(m.Name, "__MACOSX/"):
			files = append(files, m)
		}
	}
	if len(files) != 1 {
		return nil, fmt.Errorf("the archive holds %d files; unpack it and name one", len(files))
	}
	content, err := files[0].Open()
	if err != nil {
		return nil, fmt.Errorf("the archive is damaged: %w", err)
	}
	return &watched{ctx: ctx, file: content, task: f.task, size: int64(files[0].UncompressedSize64)}, nil
}

func readWithinLimit(ctx context.Context, r io.Reader) ([]byte, error) {
	var data []byte
	for {
		if len(data) == cap(data) {
			more := max(len(data)/2, bufferSize)
			if err := job.Reserve(ctx, float64(2*len(data)+more)/8); err != nil {
				return nil, err
			}
			data = slices.Grow(data, more)
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		if errors.Is(err, io.EOF) {
			return data, nil
		}
		if err != nil {
			return nil, err
		}
	}
}
