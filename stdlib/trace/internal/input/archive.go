package input

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/bits"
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
	var packed io.Reader = f.Reader
	var shrunk error
	var frame zstd.Header
	if frame.Decode(head) == nil && !frame.Skippable {
		needed := min(frame.WindowSize, maxWindow)
		if frame.SingleSegment {
			needed = min(frame.FrameContentSize, maxWindow)
		}
		shrunk = job.Reserve(ctx, float64(needed)/8)
		switch {
		case shrunk == nil:
			window = max(window, needed)
		case frame.SingleSegment:
			return nil, fmt.Errorf("unpacking: %w", shrunk)
		default:
			packed = f.withSmallerWindow(ctx, head, needed)
		}
	}
	d, err := zstd.NewReader(packed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window), zstd.WithDecoderLowmem(true))
	if err != nil {
		return nil, err
	}
	f.closers = append(f.closers, d.IOReadCloser())
	return cramped{d, shrunk}, nil
}

// withSmallerWindow rewrites a frame's header to ask for no more history than memory allows (RFC 8878,
// 3.1.1.1.2). From a pipe, zstd asks for its whole window however little it packs. A frame that does reach further back fails.
func (f *File) withSmallerWindow(ctx context.Context, head []byte, window uint64) io.Reader {
	const descriptor, leastLog = 5, 20
	log := bits.Len64(window) - 1
	for log > leastLog && job.Reserve(ctx, float64(uint64(2)<<log)/8) != nil {
		log--
	}
	header := append(slices.Clone(head[:descriptor]), byte(log-10)<<3)
	_, _ = f.Discard(len(header)) // they have been peeked at
	return io.MultiReader(bytes.NewReader(header), f.Reader)
}

// cramped reads a stream whose window may have been shrunk, and gives the reason for that with any failure.
type cramped struct {
	io.Reader
	shrunk error
}

func (c cramped) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) && c.shrunk != nil {
		err = fmt.Errorf("unpacking in less memory failed (%w): %w", err, c.shrunk)
	}
	return n, err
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
