package capture

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// writer builds captures in one byte order.
type writer struct{ binary.AppendByteOrder }

var little, big = writer{binary.LittleEndian}, writer{binary.BigEndian}

func (w writer) words(words ...uint32) (b []byte) {
	for _, word := range words {
		b = w.AppendUint32(b, word)
	}
	return b
}

func (w writer) halves(first, second uint16) []byte {
	return w.AppendUint16(w.AppendUint16(nil, first), second)
}

func pad(b []byte) []byte { return append(b, make([]byte, padded(len(b))-len(b))...) }

func (w writer) block(kind uint32, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return slices.Concat(w.words(kind, uint32(len(body)+12)), body, w.words(uint32(len(body)+12)))
}

func (w writer) option(code uint16, value ...byte) []byte {
	return pad(append(w.halves(code, uint16(len(value))), value...))
}

func (w writer) count(code uint16, n uint64) []byte { return w.option(code, w.AppendUint64(nil, n)...) }

func (w writer) section(minor uint16) []byte {
	return w.block(sectionBlock, w.words(0x1a2b3c4d), w.halves(1, minor), w.words(1<<32-1, 1<<32-1))
}

func (w writer) device(options ...[]byte) []byte {
	return w.block(interfaceBlock, w.halves(linkEthernet, 0), w.words(0), slices.Concat(options...))
}

// packet has 100 bytes on the wire.
func (w writer) packet(device uint32, ticks uint64, data []byte, options ...[]byte) []byte {
	head := w.words(device, uint32(ticks>>32), uint32(ticks), uint32(len(data)), 100)
	return w.block(packetBlock, head, pad(slices.Clone(data)), slices.Concat(options...))
}

// pcap has a packet of 1000 bytes on the wire each second.
func (w writer) pcap(link uint32, frames ...[]byte) []byte {
	b := slices.Concat(w.words(0xa1b2c3d4), w.halves(2, 4), w.words(0, 0, 65535, link))
	for i, frame := range frames {
		b = append(append(b, w.words(uint32(1+i), 0, uint32(len(frame)), 1000)...), frame...)
	}
	return b
}

func readAll(file []byte, selection Selection) (arrivals []Arrival, s Summary, err error) {
	r := bufio.NewReaderSize(bytes.NewReader(file), 256)
	s, err = Read(r, bytes.HasPrefix(file, []byte("\n\r\r\n")), selection, func(a Arrival) error {
		arrivals = append(arrivals, a)
		return nil
	})
	return arrivals, s, err
}

func TestClocks(t *testing.T) {
	for _, w := range []writer{little, big} {
		for name, c := range map[string]struct {
			options []byte
			ticks   uint64
			want    int64
		}{
			"microseconds by default": {nil, 7, 7000},
			"seconds":                 {w.option(ifTsresol, 0), 7, 7e9},
			"picoseconds":             {w.option(ifTsresol, 12), 7e12 + 1999, 7e9 + 1},
			"2^-10 s":                 {w.option(ifTsresol, 0x80|10), 1023, 999023437},
			"2^-32 s":                 {w.option(ifTsresol, 0x80|32), 1700000000<<32 | 1<<31, 1700000000.5e9},
			"an offset":               {w.count(ifTsoffset, 1700000000), 7, 1700000000e9 + 7000},
		} {
			got, _, err := readAll(slices.Concat(w.section(2), w.device(c.options), w.packet(0, c.ticks, nil)), Selection{})
			if err != nil || got[0].At != c.want {
				t.Errorf("%s, %v: got %v, %v, want %d", name, w, got, err, c.want)
			}
		}
	}
}

func TestDropsAreCountedOnce(t *testing.T) {
	w := little
	statistics := func(device uint32, options ...[]byte) []byte {
		return w.block(statisticsBlock, w.words(device, 0, 0), slices.Concat(options...))
	}
	file := slices.Concat(
		w.section(0), w.device(), w.device(),
		w.packet(0, 1, []byte{1}, w.count(epbDropcount, 30)), w.packet(0, 2, nil, w.count(epbDropcount, 70)),
		statistics(0, w.count(isbIfdrop, 100)),
		statistics(1, w.count(isbIfdrop, 5)), statistics(1, w.count(isbIfdrop, 8), w.count(isbOsdrop, 2)),
		statistics(1, w.count(isbOsdrop, 1<<64-1)),
		w.block(0xbad, make([]byte, 1000)),
		big.section(0), big.device(),
		big.block(obsoletePacketBlock, big.halves(0, 1000), big.words(0, 3, 0, 100)),
	)
	got, s, err := readAll(file, Selection{})
	if err != nil || len(got) != 3 || got[2].At != 3000 || s.Dropped != 1110 {
		t.Errorf("got %v, %d dropped, %v", got, s.Dropped, err)
	}
}

func TestDamage(t *testing.T) {
	w := little
	start := slices.Concat(w.section(0), w.device(), w.packet(0, 1, nil))
	unequal := w.packet(0, 2, nil)
	unequal[len(unequal)-4]++
	for want, file := range map[string][]byte{
		"version 1.1":                       slices.Concat(w.section(1), w.device()),
		"no complete packet":                slices.Concat(w.section(0), w.device()),
		"packet 2 cannot be read: the two":  slices.Concat(start, unequal),
		"names interface 1":                 slices.Concat(start, w.packet(1, 2, nil)),
		"simple packet block":               slices.Concat(start, w.block(simplePacketBlock, w.words(0))),
		"no usable time stamp":              slices.Concat(start, w.packet(0, 1<<63, nil)),
		"too short":                         slices.Concat(start, w.block(packetBlock, w.words(0, 0, 0, 9, 9))),
		"packet 2 cannot be read: it claim": slices.Concat(w.pcap(1, nil), w.words(2, 0, 1<<20, 1<<20)),
		"the fraction of its stamp is 2 s":  slices.Concat(w.pcap(1, nil), w.words(2, 2e6, 0, 60)),
		"a run of zeros":                    slices.Concat(w.pcap(1, nil), make([]byte, 32), w.words(2, 0, 0, 60)),
	} {
		if _, _, err := readAll(file, Selection{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEveryCutIsNoticed(t *testing.T) {
	long := make([]byte, 300) // than the reader's buffer
	for _, parts := range [][2][]byte{
		{big.pcap(1, nil), big.pcap(1, nil, long)[40:]},
		{slices.Concat(big.section(0), big.device(), big.packet(0, 1, nil)), big.packet(0, 2, long)},
		{big.pcap(1, nil), make([]byte, 100)},
	} {
		for n := range len(parts[1]) {
			_, s, err := readAll(slices.Concat(parts[0], parts[1][:n]), Selection{})
			if err != nil || s.Packets != 1 || s.Cut != (n > 0) {
				t.Fatalf("cut after %d bytes: got %+v, %v", n, s, err)
			}
		}
	}
}

func TestStrayStamps(t *testing.T) {
	const now = 1700000000e9
	run := func(from int64, n int, gap int64) (times []int64) {
		for i := range int64(n) {
			times = append(times, from+i*gap)
		}
		return times
	}
	second := run(now, 500, 1e6)
	for name, c := range map[string]struct {
		times []int64
		want  string // the number of strays, the first of them, and the packet after a silence
	}{
		"before the clock was set":   {slices.Concat(run(day, 200, 1e6), second), "200 1 0"},
		"at both ends":               {slices.Concat(second[:9], []int64{2 * now}, second[9:], []int64{0}), "2 10 0"},
		"one of three":               {[]int64{now, now + 1, now + 5*year}, "1 3 0"},
		"an hour back, amid others":  {slices.Concat(second[:9], []int64{now - hour}, second[9:]), "1 10 0"},
		"a week early":               {slices.Concat([]int64{now - 7*day}, second), "1 1 0"},
		"an idle hour, then a burst": {slices.Concat([]int64{now - hour}, second), "0 0 0"},
		"a burst each week":          {slices.Concat(second, run(now+7*day, 500, 1e6), run(now+14*day, 20, 1e6)), "0 0 0"},
		"sparse for days":            {run(now, 300, 5*hour), "0 0 0"},
		"two captures, years apart":  {slices.Concat(second, run(now+2*year, 400, 1e6)), "0 0 501"},
		"a clock that counts from 0": {run(0, 300, 1e9), "0 0 0"},
	} {
		var timeline Timeline
		for _, at := range c.times {
			timeline.Add(at)
		}
		v := timeline.Judge()
		got := fmt.Sprint(v.Stray.Packets, v.Stray.First, v.Resumed.First)
		if got != c.want || v.Kept.Packets+v.Stray.Packets != len(c.times) || v.Late != 0 {
			t.Errorf("%s: got %+v, want %s", name, v, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range framings(f) {
		f.Add(little.pcap(c.link, c.frame, c.frame), uint8(9))
	}
	packet := big.packet(0, 1, call(f, 1, 2), big.count(epbDropcount, 1))
	f.Add(slices.Concat(big.section(0), big.device(big.option(ifTsresol, 3)), packet), uint8(0))
	f.Fuzz(func(t *testing.T, file []byte, by uint8) {
		arrivals, s, err := readAll(file, Selection{By: keys[int(by)%len(keys)].name})
		if err != nil {
			return
		}
		var timeline Timeline
		for _, a := range arrivals {
			timeline.Add(a.At)
			if a.At < 0 || a.Length < 0 || int(a.Group) >= len(s.Groups) {
				t.Fatalf("got %+v of %+v", a, s)
			}
		}
		if v := timeline.Judge(); v.Kept.Packets+v.Stray.Packets != s.Packets {
			t.Fatalf("got %+v of %d packets", v, s.Packets)
		}
	})
}
