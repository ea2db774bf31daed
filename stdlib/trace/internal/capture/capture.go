// Package capture reads the packets of a pcap or pcapng file: the time and wire
// length of each and, only when they are asked for, its headers.
//
// It follows "PCAP Capture File Format" (Harris and Richardson) and "PCAP Now
// Generic (pcapng) Capture File Format" (Tüxen and others). gopacket's pcapgo
// does not serve: it takes an if_tsresol of 0 for microseconds, rounds binary
// ticks, and refuses minor version 2 and packets with more bytes than they had
// on the wire.
package capture

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// maxLength is the longest packet believed: more than any offload makes.
const maxLength = 1 << 27

// Arrival is what a packet brings.
type Arrival struct {
	// At is in nanoseconds since 1970.
	At int64
	// Length is that on the wire, in bytes.
	Length int32
	// Group is an index into [Summary.Groups], or [Rejected].
	Group int32
}

// Rejected is the group of packets that fail a condition. They still tell how
// long the capture ran.
const Rejected = -1

// Summary describes a capture that has been read.
type Summary struct {
	Packets int
	// Cut reports that the file ends within a packet.
	Cut bool
	// Dropped counts the packets that the capture says it missed.
	Dropped uint64
	// Overlong counts the packets with more bytes captured than on the wire.
	Overlong int
	// Groups names the groups of a [Selection]. Without a key there is one.
	Groups []string
	// Unknown counts the packets that do not show what the selection asks, and
	// WhyUnknown gives the reason for the first.
	Unknown    int
	WhyUnknown string
}

// packet is a record of the file. Its data is valid until the next is read.
type packet struct {
	at     int64
	length uint32
	data   []byte
	device *device
	mark   side
}

// device is an interface on which packets were captured.
type device struct {
	name string
	link uint16
}

// container is a format of capture file.
type container interface {
	// next fills p, or returns io.EOF after the last packet.
	next(p *packet) error
	dropped() uint64
}

// Read calls each with every packet, in the order of the file, and returns the
// first error of each.
func Read(r *bufio.Reader, pcapng bool, selection Selection, each func(Arrival) error) (Summary, error) {
	sorter, err := newSorter(selection, each)
	if err != nil {
		return Summary{}, err
	}
	file, err := open(&stream{r: r}, pcapng)
	if err != nil {
		return Summary{}, fmt.Errorf("the capture's header is damaged or cut short: %w", err)
	}
	var s Summary
	var p packet
	for ; ; s.Packets++ {
		err := file.next(&p)
		if err != nil {
			s.Cut = errors.Is(err, io.ErrUnexpectedEOF)
			if s.Cut || errors.Is(err, io.EOF) {
				break
			}
			return s, fmt.Errorf("packet %d cannot be read: %w", s.Packets+1, err)
		}
		if p.length > maxLength {
			return s, fmt.Errorf("packet %d claims %d bytes, so the capture is damaged", s.Packets+1, p.length)
		}
		if len(p.data) > int(p.length) {
			s.Overlong++
		}
		if sorter == nil {
			err = each(Arrival{At: p.at, Length: int32(p.length)})
		} else {
			err = sorter.add(&p)
		}
		if err != nil {
			return s, err
		}
	}
	if s.Packets == 0 {
		return s, errors.New("the capture holds no complete packet")
	}
	s.Dropped = file.dropped()
	if sorter == nil {
		s.Groups = []string{""}
		return s, nil
	}
	err = sorter.finish(&s)
	return s, err
}

func open(s *stream, pcapng bool) (container, error) {
	if pcapng {
		return openPcapng(s)
	}
	return openPcap(s)
}
