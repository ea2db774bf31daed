package capture

import "fmt"

const (
	pcapNanoseconds = 0xa1b23c4d
	// usualSnapshot is tcpdump's default. Writers often exceed a smaller one that they declared.
	usualSnapshot = 262144
)

// pcapFile reads the classic format: one header, then a record for each packet.
type pcapFile struct {
	*stream
	device device
	// tick is the unit of a stamp's fraction, in nanoseconds.
	tick int64
	// longest is the most bytes that a record may hold.
	longest uint32
}

func openPcap(s *stream) (*pcapFile, error) {
	header, err := s.take(24)
	if err != nil {
		return nil, err
	}
	s.big = header[0] == 0xa1
	if major := s.uint16(header[4:]); major != 2 {
		return nil, fmt.Errorf("its version is %d, not 2", major)
	}
	f := &pcapFile{stream: s, tick: 1000}
	if s.uint32(header) == pcapNanoseconds {
		f.tick = 1
	}
	f.longest = min(max(s.uint32(header[16:]), usualSnapshot), maxRecord)
	f.device = device{name: "0", link: uint16(s.uint32(header[20:]))} // the upper half tells of the checksum
	return f, nil
}

func (f *pcapFile) next(p *packet) error {
	head, err := f.head(16)
	if err != nil {
		return err
	}
	fraction := int64(f.uint32(head[4:])) * f.tick
	captured := f.uint32(head[8:])
	p.at = int64(f.uint32(head))*1e9 + fraction
	p.length = f.uint32(head[12:])
	switch {
	case captured > f.longest:
		return fmt.Errorf("it claims %d captured bytes, so the capture is damaged", captured)
	case fraction > 1e9:
		return fmt.Errorf("the fraction of its stamp is %g s, so the capture is damaged", float64(fraction)/1e9)
	case p.length == 0 && captured == 0 && p.at == 0:
		return f.zeros()
	}
	record, err := f.take(16 + int(captured))
	if err != nil {
		return err
	}
	p.data = record[16:]
	p.device = &f.device
	return nil
}

func (f *pcapFile) dropped() uint64 { return 0 }
