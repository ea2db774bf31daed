package series

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func TestBin(t *testing.T) {
	e := Events{Times: []float64{0, 0.5, 1, 3.2, 4.1}, Sizes: []float64{1, 2, 4, 8, 16}, Unit: "bytes"}
	for _, c := range []struct {
		events Events
		start  float64
		unit   string
		want   []float64
	}{
		{e, 0, "bytes", []float64{3, 4, 0, 8}},
		{e, 0.5, "bytes", []float64{6, 0, 8}},
		{e, -1, "bytes", []float64{0, 3, 4, 0, 8}},
		{e.Counts(), 0, "", []float64{2, 1, 0, 1}},
	} {
		s, err := c.events.Bin(t.Context(), 1, c.start)
		if err != nil || !slices.Equal(s.Values, c.want) || s.Unit != c.unit {
			t.Errorf("from %g: got %v, %v, want %v", c.start, s, err, c.want)
		}
	}
}

func TestDecimalBoundariesOpenTheirSlot(t *testing.T) {
	for i := range 100000 {
		if got := SlotOf(float64(i)/100, 0, 0.01); got != float64(i) {
			t.Fatalf("%g is in slot %g", float64(i)/100, got)
		}
	}
}

func TestBinRefuses(t *testing.T) {
	two := []float64{0, 5}
	for text, c := range map[string]struct {
		events Events
		dt     float64
	}{
		"no events":           {Events{}, 1},
		"dt is 0":             {Events{Times: two}, 0},
		"no slot is complete": {Events{Times: two}, 6},
		"do not fit":          {Events{Times: two}, 1e-300},
		"must not fall":       {Events{Times: []float64{2, 1}}, 1},
		"2 times but 1 sizes": {Events{Times: two, Sizes: []float64{1}}, 1},
		"index 1 is NaN":      {Events{Times: []float64{0, math.NaN()}}, 1},
	} {
		_, err := c.events.Bin(t.Context(), c.dt, 0)
		wantError(t, err, text)
	}
}
