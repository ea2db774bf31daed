package input

import (
	"context"
	"io"

	"github.com/tscript/tscript/solvers/job"
)

// watched reads a file on behalf of a job.
type watched struct {
	ctx        context.Context
	file       io.Reader
	task       string
	size, done int64
	pipe       bool
	spare      []byte
}

func (w *watched) Read(p []byte) (int, error) {
	if w.pipe {
		return w.readPipe(p)
	}
	n, err := w.file.Read(p)
	w.done += int64(n)
	if w.size > bufferSize {
		job.Progress(w.ctx, w.task, min(1, float64(w.done)/float64(w.size)))
	}
	return n, err
}

// readPipe returns on cancellation even while the writer is silent. No portable
// call interrupts a read of standard input, so that read is left behind, with a
// buffer of its own.
func (w *watched) readPipe(p []byte) (int, error) {
	if w.spare == nil {
		w.spare = make([]byte, bufferSize)
	}
	var n int
	done := make(chan error, 1)
	go func(buffer []byte) {
		var err error
		n, err = w.file.Read(buffer)
		done <- err
	}(w.spare[:min(len(p), bufferSize)])
	select {
	case err := <-done:
		return copy(p, w.spare[:n]), err
	case <-w.ctx.Done():
		return 0, w.ctx.Err()
	}
}

// sticky repeats the first error, which bufio would hand to a Peek and forget.
// It watches the context too, as little compressed data can unpack into much.
type sticky struct {
	ctx context.Context
	r   io.Reader
	err error
}

func (s *sticky) Read(p []byte) (n int, err error) {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.err == nil {
		n, s.err = s.r.Read(p)
	}
	return n, s.err
}
