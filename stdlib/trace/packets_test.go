package trace

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/stdlib/internal/testenv"
)

func words32(b []byte, words ...uint32) []byte {
	for _, w := range words {
		b = binary.LittleEndian.AppendUint32(b, w)
	}
	return b
}

// pcap returns a capture of 100-byte packets, cut to 64, at these nanoseconds.
func pcap(times ...int64) string {
	b := words32(nil, 0xa1b23c4d, 0x00040002, 0, 0, 64, 1)
	for _, t := range times {
		b = append(words32(b, uint32(t/1e9), uint32(t%1e9), 64, 100), make([]byte, 64)...)
	}
	return string(b)
}

// pcapng is as pcap, with times in ticks of the given if_tsresol.
func pcapng(resolution uint32, ticks ...int64) string {
	b := words32(nil, 0x0a0d0d0a, 28, 0x1a2b3c4d, 1, 1<<32-1, 1<<32-1, 28, 1, 32, 1, 64, 1<<16|9, resolution, 0, 32)
	for _, t := range ticks {
		b = words32(append(words32(b, 6, 96, 0, uint32(t>>32), uint32(t), 64, 100), make([]byte, 64)...), 96)
	}
	return string(b)
}

func TestCapturesMatchTshark(t *testing.T) {
	table, err := os.ReadFile(testenv.Shared(t, "data/captures/expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		want := strings.Fields(line)
		ctx, heard := listen(t)
		e, err := Events(ctx, testenv.Shared(t, "data/captures/"+want[0]), Options{})
		if err != nil {
			t.Fatal(err)
		}
		bytes, first := 0, e.Origin.UnixNano()
		for _, size := range e.Sizes {
			bytes += int(size)
		}
		last := first + int64(e.Times[len(e.Times)-1]*1e9+0.5)
		got := fmt.Sprintf("%d %d %d.%09d %d.%09d %t", len(e.Times), bytes, first/1e9, first%1e9, last/1e9, last%1e9, heard.Len() == 0)
		if want := strings.ToLower(strings.Join(slices.Concat(want[4:6], want[9:12]), " ")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBinningCaptures(t *testing.T) {
	const epoch = 1700000000e9
	whole := pcap(epoch, epoch+1e7-1, epoch+1e7, epoch+3e7, epoch+9e7)
	late := make([]int64, leadPackets+2)
	for i := range late {
		late[i] = epoch + 15e8
	}
	late[leadPackets], late[leadPackets+1] = epoch, epoch+2e9
	check(t, []example{
		{"cut in a packet", whole[:len(whole)-5], Options{Dt: 0.01}, 0.01, []float64{200, 100, 0}, "read the 4 packets"},
		{"cut after a header", whole[:len(whole)-64], Options{Dt: 0.01, Values: "count"}, 0.01, []float64{2, 1, 0}, "cut short"},
		{"cut in gzip's trailer", gzipped(whole)[:len(gzipped(whole))-4], Options{Dt: 0.04}, 0.04, []float64{400, 0}, "cut short"},
		{"start", whole, Options{Dt: 0.04, Start: "1700000000.01"}, 0.04, []float64{200, 0}, ""},
		{"the earliest comes late", pcap(late...), Options{Dt: 1, Values: "count"}, 1, []float64{1, leadPackets}, "falls at 1 of"},
		{"binary ticks", pcapng(0x80|20, 0, 1<<19, 1<<20), Options{Dt: 0.5}, 0.5, []float64{100, 100}, ""},
	})
	for want, o := range map[string]Options{"as in dt": {}, "no columns": {Dt: 1, Column: Index(0)}} {
		if _, err := Series(WithOptionKeys(t.Context()), write(t, whole), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkBinCapture(b *testing.B) {
	times := make([]int64, 2e6)
	for i := range times {
		times[i] = 1700000000e9 + int64(i)*50e3
	}
	for name, file := range map[string]string{"pcap": pcap(times...), "pcapng": pcapng(9, times...)} {
		b.Run(name, func(b *testing.B) {
			path := write(b, file)
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Series(b.Context(), path, Options{Dt: 0.01}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkSplitCapture(b *testing.B) {
	packets := make([]sent, 2e6)
	for i := range packets {
		packets[i] = sent{captureStart + int64(i)*50e3, byte(i % 50), byte(i % 3)}
	}
	path := write(b, rawCapture(packets...))
	for _, by := range []string{"direction", "dscp", "flow"} {
		b.Run(by, func(b *testing.B) {
			for b.Loop() {
				if _, err := All(b.Context(), path, Named(by), Options{Dt: 0.01}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
