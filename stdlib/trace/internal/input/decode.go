package input

import (
	"bufio"
	"errors"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode turns text that starts with head into UTF-8 with no byte-order mark.
// Legacy code pages pass through, since they spell numbers in ASCII.
func (f *File) decode(head []byte) error {
	var zeros [2]int // at even and odd offsets
	controls := 0
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
		if c < '\t' {
			controls++
		}
	}
	var wide encoding.Encoding
	switch {
	case starts(head, "\xef\xbb\xbf"):
		_, err := f.Discard(3)
		return err
	case starts(head, "\xff\xfe\x00\x00", "\x00\x00\xfe\xff"):
		wide = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts(head, "\xff\xfe", "\xfe\xff"), zeros[1] > len(head)/3 && zeros[0] <= len(head)/50:
		wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(head)/3 && zeros[1] <= len(head)/50:
		wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case controls > 2:
		return errors.New("this is not text, a pcap or pcapng capture, or an xlsx workbook")
	default:
		return nil
	}
	f.Reader, f.Size = bufio.NewReaderSize(wide.NewDecoder().Reader(f.Reader), bufferSize), 0
	return nil
}
