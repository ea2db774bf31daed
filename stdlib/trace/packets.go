package trace

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/capture"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
)

// leadPackets is how many packets are held back to find the earliest time.
const leadPackets = 1 << 16

func (r *reading) isCapture() bool {
	return r.file.Format == input.Pcap || r.file.Format == input.Pcapng
}

// eachPacket reads the capture, and calls each with a packet's time and work.
func (r *reading) eachPacket(each func(at int64, work float64) error) (capture.Summary, error) {
	rest := r.Options
	rest.AutoDt = false
	rest.Dt, rest.Start, rest.Zone, rest.Values, rest.Stdin = 0, "", "", "", nil
	if oneOf(rest.Unit, "B byte bytes") {
		rest.Unit = ""
	}
	if len(rest.Where) == 0 {
		rest.Where = nil
	}
	if !reflect.ValueOf(rest).IsZero() || r.Values != "" && r.Values != "amount" && r.Values != "count" {
		return capture.Summary{}, errors.New(`a capture has no columns or units to choose; it takes only dt, start, zone and values: "count"`)
	}
	counting := r.Values == "count"
	if r.dated = true; !counting {
		r.unit = "bytes"
	}
	return capture.Read(r.file.Reader, r.file.Format == input.Pcapng, func(at int64, length int) error {
		if counting {
			length = 1
		}
		return each(at, float64(length))
	})
}

func (r *reading) report(s capture.Summary) {
	if s.Cut {
		r.warn("the capture is cut short; read the %s before the cut", count(s.Packets, "packet"))
	}
	if s.Late > 0 {
		r.warn("the time falls at %d of %d packets; they were sorted by time", s.Late, s.Packets)
	}
}

// readCapture reads every packet into r.rows, sorted by time.
func (r *reading) readCapture() error {
	summary, err := r.eachPacket(func(at int64, work float64) (err error) {
		if r.times, err = room(r, r.times, 1); err != nil {
			return err
		}
		r.values, err = room(r, r.values, 1)
		r.times, r.values = append(r.times, at), append(r.values, work)
		return err
	})
	if err != nil {
		return err
	}
	r.report(summary)
	_, _, err = r.sortByTime()
	return err
}

// binCapture sums packets into slots as they are read. The slots start at the
// earliest packet, so one that comes late and is earlier still costs a second
// pass.
func (r *reading) binCapture() (series.Series, error) {
	if r.Dt == 0 && r.AutoDt {
		if err := r.readCapture(); err != nil {
			return series.Series{}, err
		}
		r.chooseDt()
		return r.sum()
	}
	if r.Dt == 0 {
		return series.Series{}, errors.New("packets come at uneven times; give the length of a slot in seconds, as in dt: 0.01")
	}
	var b *bins
	earliest := int64(math.MaxInt64)
	open := func() (err error) {
		b, err = r.newBins(slices.Min(r.times))
		for i := 0; i < len(r.times) && err == nil; i++ {
			err = b.add(r.times[i], r.values[i])
		}
		return err
	}
	summary, err := r.eachPacket(func(at int64, work float64) error {
		if earliest = min(earliest, at); b != nil {
			return b.add(at, work)
		}
		if r.times, r.values = append(r.times, at), append(r.values, work); len(r.times) < leadPackets {
			return nil
		}
		return open()
	})
	if err == nil && b == nil {
		err = open()
	}
	if err == nil && r.Start == "" && earliest < b.start {
		b, err = r.binAgain(earliest)
	}
	if err != nil {
		return series.Series{}, err
	}
	r.report(summary)
	return b.series()
}

func (r *reading) binAgain(earliest int64) (*bins, error) {
	if !r.file.Regular {
		return nil, fmt.Errorf(`the earliest packet comes late, and a pipe cannot be read twice; give start: "%d.%09d"`, earliest/1e9, earliest%1e9)
	}
	b, err := r.newBins(earliest)
	if err != nil {
		return nil, err
	}
	if r.file, err = input.Open(r.ctx, r.path, nil); err != nil {
		return nil, err
	}
	defer r.file.Close()
	_, err = r.eachPacket(b.add)
	return b, err
}
