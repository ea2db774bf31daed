package series

import (
	"slices"
	"strings"
	"testing"
	"time"
)

var newYear = time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)

func TestASeriesKeepsItsPlaceInTheCalendar(t *testing.T) {
	s := Series{Values: []float64{1, 2, 3, 4, 5, 6}, Dt: 0.1, Origin: newYear}
	part, err := s.Between(0.3, 0.5)
	if err != nil || !slices.Equal(part.Values, []float64{4, 5}) || !part.Origin.Equal(newYear.Add(300*time.Millisecond)) {
		t.Errorf("between 0.3 and 0.5: %v, %v", part, err)
	}
	coarse, err := Aggregate(t.Context(), s.Slice(2, 6), 2)
	if err != nil || !coarse.Origin.Equal(newYear.Add(200*time.Millisecond)) {
		t.Errorf("aggregated: %v, %v", coarse, err)
	}
	if undated := (Series{Values: s.Values, Dt: 1}).Slice(2, 4); !undated.Origin.IsZero() {
		t.Errorf("a slice of an undated series starts at %v", undated.Origin)
	}
	if _, err := s.Between(7, 8); err == nil || !strings.Contains(err.Error(), "runs from 2024-01-01T00:00:00Z to 2024-01-01T00:00:00.6Z") {
		t.Errorf("beyond the end: %v", err)
	}
}

func TestEventsKeepTheirPlaceInTheCalendar(t *testing.T) {
	e := Events{Times: []float64{0, 1, 2.5, 4}, Sizes: []float64{5, 6, 7, 8}, Origin: newYear}
	part, err := e.Between(0.5, 4)
	if err != nil || !slices.Equal(part.Times, []float64{0, 1.5}) || part.Sizes[1] != 7 || !part.Origin.Equal(newYear.Add(time.Second)) {
		t.Errorf("between 0.5 and 4: %v, %v", part, err)
	}
	binned, err := e.Bin(t.Context(), 1, 2)
	if err != nil || !binned.Origin.Equal(newYear.Add(2*time.Second)) {
		t.Errorf("binned from 2: %v, %v", binned, err)
	}
}
