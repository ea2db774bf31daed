package capture

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// The types of block.
const (
	sectionBlock        = 0x0a0d0d0a
	interfaceBlock      = 1
	obsoletePacketBlock = 2
	simplePacketBlock   = 3
	statisticsBlock     = 5
	packetBlock         = 6
)

// The codes of options, by their names in the specification.
const (
	ifName       = 2
	ifTsresol    = 9
	ifTsoffset   = 14
	epbFlags     = 2
	epbDropcount = 4
	isbIfdrop    = 5
	isbOsdrop    = 7
)

// latestSecond keeps a stamp's nanoseconds within an int64.
const latestSecond = 9e9

var errShortBlock = errors.New("a block is too short for what it holds, so the capture is damaged")

// pcapngFile reads sections of blocks.
type pcapngFile struct {
	*stream
	// devices are those of the current section.
	devices []*pcapngDevice
	// droppedBefore counts the drops of earlier sections.
	droppedBefore uint64
}

type pcapngDevice struct {
	device
	// A tick lasts multiplier/divisor nanoseconds, and tick 0 is offset seconds after 1970.
	multiplier, divisor uint64
	offset              int64
	// Packets tell the drops between them, and statistics the same drops as running totals.
	droppedBetween, droppedByDevice, droppedBySystem uint64
}

func openPcapng(s *stream) (*pcapngFile, error) {
	f := &pcapngFile{stream: s}
	_, body, err := f.block()
	if err != nil {
		return nil, err
	}
	return f, f.beginSection(body)
}

func (f *pcapngFile) next(p *packet) error {
	for {
		kind, body, err := f.block()
		if err != nil {
			return err
		}
		switch kind {
		case packetBlock, obsoletePacketBlock:
			return f.readPacket(kind, body, p)
		case simplePacketBlock:
			err = errors.New("it is a simple packet block, which has no time stamp")
		case sectionBlock:
			err = f.beginSection(body)
		case interfaceBlock:
			err = f.addDevice(body)
		case statisticsBlock:
			err = f.readStatistics(body)
		}
		if err != nil {
			return err
		}
	}
}

// block returns the type of the next block, and what lies between its two lengths.
func (f *pcapngFile) block() (kind uint32, body []byte, err error) {
	head, err := f.head(12)
	if err != nil {
		return 0, nil, err
	}
	kind = f.uint32(head)
	if kind == sectionBlock { // which reads the same in both byte orders
		f.big = head[8] == 0x1a
	}
	length := f.uint32(head[4:])
	if kind == 0 && length == 0 {
		return 0, nil, f.zeros()
	}
	if length < 12 || length > maxRecord {
		return 0, nil, fmt.Errorf("a block claims %d bytes, so the capture is damaged", length)
	}
	block, err := f.take(int(length))
	if err != nil {
		return 0, nil, err
	}
	if f.uint32(block[length-4:]) != length {
		return 0, nil, errors.New("the two lengths of a block differ, so the capture is damaged")
	}
	return kind, block[8 : length-4], nil
}

// options yields the code and value of each whole option in b.
func (f *pcapngFile) options(b []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(b) >= 4 {
			code := f.uint16(b)
			end := 4 + int(f.uint16(b[2:]))
			if code == 0 || end > len(b) || !yield(code, b[4:end]) {
				return
			}
			b = b[min(padded(end), len(b)):]
		}
	}
}

func padded(n int) int { return (n + 3) &^ 3 }

func (f *pcapngFile) beginSection(body []byte) error {
	if len(body) < 16 {
		return errShortBlock
	}
	// Some writers put 1.2 on files of version 1.0, and the specification asks readers to accept it.
	major, minor := f.uint16(body[4:]), f.uint16(body[6:])
	if major != 1 || minor != 0 && minor != 2 {
		return fmt.Errorf("the section is of pcapng version %d.%d, which is not read", major, minor)
	}
	f.droppedBefore = f.dropped()
	f.devices = nil
	return nil
}

func (f *pcapngFile) addDevice(body []byte) error {
	if len(body) < 8 {
		return errShortBlock
	}
	if len(f.devices) > math.MaxUint16 {
		return errors.New("there are too many interfaces, so the capture is damaged")
	}
	d := &pcapngDevice{multiplier: 1000, divisor: 1}
	d.device = device{name: strconv.Itoa(len(f.devices)), link: f.uint16(body)}
	for code, value := range f.options(body[8:]) {
		switch {
		case code == ifName && len(value) > 0:
			d.name = strings.ToValidUTF8(strings.TrimRight(string(value), "\x00"), "?")
		case code == ifTsoffset && len(value) == 8:
			d.offset = int64(f.uint64(value))
		case code == ifTsresol && len(value) > 0:
			if err := d.setResolution(value[0]); err != nil {
				return err
			}
		}
	}
	f.devices = append(f.devices, d)
	return nil
}

// setResolution takes if_tsresol: a tick is 10^-e seconds, or 2^-e if the top bit is set.
func (d *pcapngDevice) setResolution(resolution byte) error {
	binary := resolution&0x80 != 0
	exponent := int(resolution & 0x7f)
	switch {
	case binary && exponent < 64:
		d.multiplier, d.divisor = 1e9, 1<<exponent
	case !binary && exponent < 20:
		d.multiplier = uint64(math.Pow10(max(9-exponent, 0)))
		d.divisor = uint64(math.Pow10(max(exponent-9, 0)))
	default:
		return fmt.Errorf("the clock of interface %s cannot count one second, so the capture is damaged", d.name)
	}
	return nil
}

// nanoseconds converts a stamp, unless it lies outside the years 1970 to 2255.
func (d *pcapngDevice) nanoseconds(ticks uint64) (int64, bool) {
	high, ns := bits.Mul64(ticks, d.multiplier)
	if high >= d.divisor {
		return 0, false
	}
	if d.divisor > 1 {
		ns, _ = bits.Div64(high, ns, d.divisor)
	}
	if ns > latestSecond*1e9 || d.offset > latestSecond || d.offset < -latestSecond {
		return 0, false
	}
	at := int64(ns) + d.offset*1e9 // negative if it overflows
	return at, at >= 0 && at <= latestSecond*1e9
}

func (f *pcapngFile) readPacket(kind uint32, body []byte, p *packet) error {
	if len(body) < 20 {
		return errShortBlock
	}
	index := f.uint32(body)
	if kind == obsoletePacketBlock {
		index = uint32(f.uint16(body))
	}
	if index >= uint32(len(f.devices)) {
		return fmt.Errorf("it names interface %d, which the capture does not describe", index)
	}
	d := f.devices[index]
	captured := f.uint32(body[12:])
	if captured > uint32(len(body)-20) {
		return errShortBlock
	}
	at, ok := d.nanoseconds(uint64(f.uint32(body[4:]))<<32 | uint64(f.uint32(body[8:])))
	if !ok {
		return errors.New("it has no usable time stamp")
	}
	*p = packet{at: at, length: f.uint32(body[16:]), data: body[20 : 20+captured], device: &d.device}
	if kind == obsoletePacketBlock && f.uint16(body[2:]) != math.MaxUint16 {
		d.droppedBetween += uint64(f.uint16(body[2:]))
	}
	for code, value := range f.options(body[min(20+padded(int(captured)), len(body)):]) {
		switch {
		case code == epbFlags && len(value) == 4:
			p.mark = [...]side{neither, inward, outward, neither}[f.uint32(value)&3]
		case code == epbDropcount:
			d.droppedBetween += f.count(value)
		}
	}
	return nil
}

func (f *pcapngFile) readStatistics(body []byte) error {
	if len(body) < 12 {
		return errShortBlock
	}
	index := f.uint32(body)
	if index >= uint32(len(f.devices)) {
		return nil // no packet depends on it
	}
	d := f.devices[index]
	for code, value := range f.options(body[12:]) {
		switch code {
		case isbIfdrop:
			d.droppedByDevice = max(d.droppedByDevice, f.count(value))
		case isbOsdrop:
			d.droppedBySystem = max(d.droppedBySystem, f.count(value))
		}
	}
	return nil
}

// count reads a number of packets. Writers put all ones where they do not know it.
func (f *pcapngFile) count(value []byte) uint64 {
	if len(value) != 8 || f.uint64(value) == math.MaxUint64 {
		return 0
	}
	return f.uint64(value)
}

func (f *pcapngFile) dropped() uint64 {
	total := f.droppedBefore
	for _, d := range f.devices {
		total += max(d.droppedBetween, d.droppedByDevice+d.droppedBySystem)
	}
	return total
}
