package capture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// maxRecord bounds the bytes of one packet or block that are held, as in libpcap.
const maxRecord = 16 << 20

// stream hands out the bytes of a file without copying them.
type stream struct {
	r *bufio.Reader
	// large holds a record that does not fit the reader's buffer.
	large bytes.Buffer
	// big reports that numbers are big-endian.
	big bool
}

// head returns the n bytes that begin a record, or io.EOF if there are none.
func (s *stream) head(n int) ([]byte, error) {
	b, err := s.r.Peek(n)
	if err != nil && len(b) > 0 {
		return nil, within(err)
	}
	return b, err
}

// take consumes n bytes, which are valid until the next call.
func (s *stream) take(n int) ([]byte, error) {
	if n > s.r.Size() {
		s.large.Reset()
		_, err := io.CopyN(&s.large, s.r, int64(n))
		return s.large.Bytes(), within(err)
	}
	b, err := s.r.Peek(n)
	if err != nil {
		return nil, within(err)
	}
	_, err = s.r.Discard(n)
	return b, err
}

// within turns the end of the file into a cut, as it came within a record.
func within(err error) error {
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

// zeros reads on from a record of zeros. A writer that was killed may leave the
// rest of its file so, which is a cut.
func (s *stream) zeros() error {
	for {
		c, err := s.r.ReadByte()
		if err != nil {
			return within(err)
		}
		if c != 0 {
			return errors.New("there is a run of zeros in its place, so the capture is damaged")
		}
	}
}

func (s *stream) uint16(b []byte) uint16 {
	if s.big {
		return binary.BigEndian.Uint16(b)
	}
	return binary.LittleEndian.Uint16(b)
}

func (s *stream) uint32(b []byte) uint32 {
	if s.big {
		return binary.BigEndian.Uint32(b)
	}
	return binary.LittleEndian.Uint32(b)
}

func (s *stream) uint64(b []byte) uint64 {
	if s.big {
		return binary.BigEndian.Uint64(b)
	}
	return binary.LittleEndian.Uint64(b)
}
