package dimension

import (
	"slices"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

func TestSendersBlameTheBurstAndNotTheVolume(t *testing.T) {
	origin := time.Unix(1.7e9, 0)
	whole := series.Events{Times: []float64{0, 10, 20, 21, 22, 24, 40}, Sizes: []float64{9, 9, 2, 4, 4, 1, 11}, Origin: origin}
	parts := map[string]series.Events{
		"steady": {Times: []float64{0, 10, 20, 24, 40}, Sizes: []float64{9, 9, 2, 1, 11}, Origin: origin},
		"bursty": {Times: []float64{0, 1}, Sizes: []float64{4, 4}, Origin: origin.Add(21 * time.Second)},
	}
	// The backlog passes 7.5 at times 0, 10, 22 and 40. At 24 it is 7, and the burst is over.
	got := must(Senders(t.Context(), whole, parts, link.Link{Capacity: 1, Buffer: 7.5}))
	if want := []Sender{{"steady", 31.0 / 39, 0.8}, {"bursty", 8.0 / 39, 0.2}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	whole.Sizes = []float64{7, 7, 2, 4, 4, 1, 7}
	parts["steady"].Sizes[0], parts["steady"].Sizes[1], parts["steady"].Sizes[4] = 7, 7, 7
	got = must(Senders(t.Context(), whole, parts, link.Link{Capacity: 1, Buffer: 7.5}))
	if want := []Sender{{"bursty", 0.8, 0.25}, {"steady", 0.2, 0.75}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got = must(Senders(t.Context(), whole, parts, link.Link{Capacity: 1, Buffer: 8})); got != nil {
		t.Errorf("without an overflow, got %v", got)
	}
}
