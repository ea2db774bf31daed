package trace

import (
	"fmt"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/capture"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
)

func (r *reading) isCapture() bool {
	return r.file.Format == input.Pcap || r.file.Format == input.Pcapng
}

// eachPacket reads the capture, and calls each with every packet and its group under the key by.
func (r *reading) eachPacket(by string, each func(capture.Arrival) error) (capture.Summary, error) {
	unwanted := r.tableOptions()
	if len(unwanted) > 0 {
		return capture.Summary{}, fmt.Errorf(`a capture has no columns or units to choose, so leave out %s`,
			strings.Join(unwanted, " and "))
	}
	selection := capture.Selection{By: by}
	for _, f := range r.Where {
		selection.Where = append(selection.Where, capture.Condition{Key: f.Column.name, Value: f.Text})
	}
	r.dated = true
	if r.Values != "count" {
		r.unit = "bytes"
	}
	return capture.Read(r.file.Reader, r.file.Format == input.Pcapng, selection, each)
}

// packetWork is a packet's bytes, or 1 if packets are counted.
func (r *reading) packetWork(a capture.Arrival) float64 {
	if r.unit == "" {
		return 1
	}
	return float64(a.Length)
}

// groupBytes is about what a group of packets takes beside its numbers. A scan of ports makes millions of flows.
const groupBytes = 512

// reportCapture tells of whatever makes the packets read differ from those that passed.
func (r *reading) reportCapture(s capture.Summary, v capture.Verdict) {
	for _, f := range r.Where {
		r.note("only the packets with the %s %s were kept", f.Column.name, f.Text)
	}
	if s.Cut {
		r.warn("the capture is cut short; read the %s before the cut", count(s.Packets, "packet"))
	}
	if s.Dropped > 0 {
		share := float64(s.Dropped) / (float64(s.Dropped) + float64(s.Packets))
		r.warn("the capture records %d dropped packets, %.4g%% of all; the traffic, and its bursts above all, were larger than it shows",
			s.Dropped, 100*share)
	}
	if s.Overlong > 0 {
		r.warn("more bytes were captured than were on the wire at %d of %d packets; the length on the wire was taken",
			s.Overlong, s.Packets)
	}
	if s.Unknown > 0 {
		r.warn("%d of %d packets do not show their %s", s.Unknown, s.Packets, s.WhyUnknown)
	}
	if v.Stray.Packets > 0 {
		others := ""
		if v.Stray.Packets > 1 {
			others = fmt.Sprintf(" with %d more of the kind", v.Stray.Packets-1)
		}
		r.warn("packet %d is stamped %s, far from the rest, which begin at %s; it was set aside%s",
			v.Stray.First, r.when(v.Stray.FirstAt), r.when(v.Kept.From), others)
	}
	if v.Silence > 0 {
		r.warn("packet %d is stamped %s, after %d days without a packet; if the clock was set there, cut the capture in two",
			v.Resumed.First, r.when(v.Resumed.FirstAt), v.Silence/86400e9)
	}
	if v.Late > 0 {
		r.warn("the time falls at %d of %d packets; they were sorted by time", v.Late, s.Packets)
	}
}
