package trace

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
)

// sent is a packet of 100 bytes from 192.0.2.host to 192.0.2.99.
type sent struct {
	at         int64
	host, dscp byte
}

func rawCapture(packets ...sent) string {
	b := words32(nil, 0xa1b23c4d, 0x00040002, 0, 0, 20, 101)
	for _, p := range packets {
		b = words32(b, uint32(p.at/1e9), uint32(p.at%1e9), 20, 100)
		b = append(b, 0x45, p.dscp<<2, 0, 100, 0, 0, 0, 0, 64, 1, 0, 0, 192, 0, 2, p.host, 192, 0, 2, 99)
	}
	return string(b)
}

const captureStart = 1700000000e9

var twoClasses = rawCapture(
	sent{captureStart, 1, 0}, sent{captureStart + 15e8, 2, 46}, sent{captureStart + 11e8, 2, 46}, sent{captureStart + 25e8, 2, 46},
	sent{captureStart + 4e9, 1, 0},
)

func TestPacketsByKeyShareTheirSlots(t *testing.T) {
	path := write(t, twoClasses)
	all, err := All(t.Context(), path, Named("dscp"), Options{Dt: 1})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(all[0].Name, all[0].Series.Values, all[1].Name, all[1].Series.Values)
	if got != "46[0 200 100 0]0[100 0 0 0]" {
		t.Errorf("got %s", got)
	}
	all, err = All(t.Context(), path, Named("source"), Options{AutoDt: true})
	if err != nil || all[0].Series.Dt != 0.02 || len(all[0].Series.Values) != 200 || all[0].Series.Values[55] != 100 {
		t.Errorf("got %v, %v", all, err)
	}
	voice := []Filter{{Named("dscp"), "ef"}}
	check(t, []example{{"where", twoClasses, Options{Dt: 1, Where: voice}, 1, []float64{0, 200, 100, 0}, "falls at 1 of 5"}})
}

func TestEventsByKeyShareTheirOrigin(t *testing.T) {
	path := write(t, twoClasses)
	all, err := AllEvents(t.Context(), path, "dscp", Options{})
	if err != nil {
		t.Fatal(err)
	}
	voice, rest := all["46"], all["0"]
	if !near(voice.Times, []float64{1.1, 1.5, 2.5}) || !near(rest.Times, []float64{0, 4}) || voice.Origin.UnixNano() != captureStart {
		t.Errorf("got %v", all)
	}
	e, err := Events(t.Context(), path, Options{Where: []Filter{{Named("source"), "192.0.2.2"}}})
	if err != nil || !near(e.Times, []float64{0, 0.4, 1.4}) || e.Origin.UnixNano() != captureStart+11e8 {
		t.Errorf("got %v, %v", e, err)
	}
}

func TestStrayPacketsAreSetAside(t *testing.T) {
	steady := make([]int64, leadPackets+1000)
	for i := range steady {
		steady[i] = captureStart + int64(i)*1e5
	}
	for _, place := range []int{0, 5, leadPackets + 5} {
		for _, stamp := range []int64{86400e9, 2 * captureStart} {
			file := pcap(slices.Insert(slices.Clone(steady), place, stamp)...)
			ctx, heard := listen(t)
			s, err := Series(ctx, "-", Options{Dt: 2, Values: "count", Stdin: strings.NewReader(file)})
			if err != nil || !near(s.Values, []float64{2e4, 2e4, 2e4}) {
				t.Errorf("stamp %d at %d: got %v, %v", stamp, place, s.Values, err)
			}
			e, err := Events(ctx, "-", Options{Stdin: strings.NewReader(file)})
			if err != nil || len(e.Times) != len(steady) || e.Origin.UnixNano() != captureStart {
				t.Errorf("stamp %d at %d: got %d events from %v, %v", stamp, place, len(e.Times), e.Origin, err)
			}
			if strings.Count(heard.String(), fmt.Sprintf("packet %d is stamped", place+1)) != 2 ||
				strings.Count(heard.String(), "\n") != 2 {
				t.Errorf("stamp %d at %d: warned %q", stamp, place, heard)
			}
		}
	}
}

var errOverLimit = errors.New("over the limit")

// smallJob refuses to hold more than a mebibyte.
func smallJob(t *testing.T) context.Context {
	t.Helper()
	return job.With(t.Context(), job.Hooks{Reserve: func(bytes int64) error {
		if bytes > 1<<20 {
			return errOverLimit
		}
		return nil
	}})
}

func TestManyGroupsObeyTheMemoryLimit(t *testing.T) {
	var packets []sent
	for host := range byte(200) {
		packets = append(packets, sent{captureStart + int64(host)*1e9, host, 0})
	}
	if _, err := All(smallJob(t), write(t, rawCapture(packets...)), Named("source"), Options{Dt: 0.1}); !errors.Is(err, errOverLimit) {
		t.Errorf("got %v", err)
	}
}
