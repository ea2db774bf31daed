// Package capture reads the time and wire length of each packet in a pcap or
// pcapng file, with gopacket's pcapgo.
package capture

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/pcapgo"
)

// maxLength is the longest packet believed: more than any offload makes.
const maxLength = 1 << 27

// Summary describes a capture that has been read.
type Summary struct {
	Packets int
	// Late counts the packets stamped before the one ahead of them.
	Late int
	// Cut reports that the file ends within a packet.
	Cut bool
}

type reader func() ([]byte, gopacket.CaptureInfo, error)

// Read calls each with every packet's nanoseconds since 1970 and length on the
// wire, in the order of the file, and returns the first error of each.
func Read(r io.Reader, pcapng bool, each func(at int64, length int) error) (s Summary, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the capture is damaged at packet %d: %v", s.Packets+1, r)
		}
	}()
	next, err := open(r, pcapng)
	if err != nil {
		return s, fmt.Errorf("the capture's header is damaged or cut short: %w", err)
	}
	for previous := int64(0); ; s.Packets++ {
		_, info, err := next()
		if err != nil && (errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)) {
			s.Cut = errors.Is(err, io.ErrUnexpectedEOF) || info.CaptureLength > 0
			if s.Packets == 0 {
				return s, errors.New("the capture holds no complete packet")
			}
			return s, nil
		}
		switch seconds := info.Timestamp.Unix(); {
		case err != nil:
			return s, fmt.Errorf("packet %d cannot be read: %w", s.Packets+1, err)
		case seconds < 0 || seconds > 9e9:
			return s, fmt.Errorf("packet %d has no usable time stamp", s.Packets+1)
		case info.Length < 0 || info.Length > maxLength:
			return s, fmt.Errorf("packet %d claims %d bytes, so the capture is damaged", s.Packets+1, info.Length)
		}
		at := info.Timestamp.UnixNano()
		if at < previous {
			s.Late++
		}
		previous = at
		if err := each(at, info.Length); err != nil {
			return s, err
		}
	}
}

func open(r io.Reader, pcapng bool) (reader, error) {
	if !pcapng {
		p, err := pcapgo.NewReader(r)
		if err != nil {
			return nil, err
		}
		return p.ZeroCopyReadPacketData, nil
	}
	var clocks []pcapgo.NgResolution // of the section's interfaces
	p, err := pcapgo.NewNgReader(r, pcapgo.NgReaderOptions{
		WantMixedLinkType:  true, // or packets of all but the first link type are dropped
		SectionEndCallback: func([]pcapgo.NgInterface, pcapgo.NgSectionInfo) { clocks = nil },
	})
	if err != nil {
		return nil, err
	}
	return func() ([]byte, gopacket.CaptureInfo, error) {
		data, info, err := p.ZeroCopyReadPacketData()
		for err == nil && len(clocks) <= info.InterfaceIndex {
			var i pcapgo.NgInterface
			i, err = p.Interface(len(clocks))
			clocks = append(clocks, i.TimestampResolution)
		}
		if err == nil && clocks[info.InterfaceIndex].Binary() {
			info.Timestamp, err = rescale(info.Timestamp, clocks[info.InterfaceIndex].Exponent())
		}
		return data, info, err
	}, nil
}

// rescale mends a stamp from a clock that ticks every 2^-exponent s. pcapgo
// rounds the tick down to whole nanoseconds, which loses up to 46% of the
// fraction, and garbles ticks shorter than that.
func rescale(t time.Time, exponent uint8) (time.Time, error) {
	if exponent >= 30 {
		return t, fmt.Errorf("its clock ticks every 2^-%d s, which is not read; convert it with editcap -F nsecpcap", exponent)
	}
	ticks := int64(t.Nanosecond()) / (int64(1e9) >> exponent)
	return time.Unix(t.Unix(), ticks*1e9>>exponent), nil
}
