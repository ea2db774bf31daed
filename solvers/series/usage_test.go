package series

import (
	"math"
	"slices"
	"testing"
)

func TestBillableRateDropsTheTopTwentieth(t *testing.T) {
	// The rate in the k-th period of 5 minutes is k, whatever the slots.
	for _, c := range []struct {
		periods, slots int
		want           float64
	}{{100, 1, 95}, {119, 1, 114}, {19, 1, 19}, {100, 5, 95}, {40, 3000, 38}} {
		s := Series{Dt: 300 / float64(c.slots)}
		for k := c.periods; k > 0; k-- {
			s.Values = append(s.Values, slices.Repeat([]float64{float64(k) * s.Dt}, c.slots)...)
		}
		got, err := BillableRate(t.Context(), s)
		if err != nil || math.Abs(got-c.want) > 1e-9*c.want {
			t.Errorf("%d periods of %d slots: %v, %v; want %v", c.periods, c.slots, got, err, c.want)
		}
	}
}

func TestBillableRateSharesASlotAcrossABoundary(t *testing.T) {
	got, err := BillableRate(t.Context(), Series{Values: []float64{0, 0, 600, 0, 0}, Dt: 120})
	if err != nil || got != 1 {
		t.Errorf("got %v, %v; want 1", got, err)
	}
	if _, err := BillableRate(t.Context(), Series{Values: []float64{1, 2}, Dt: 120}); err == nil {
		t.Error("four minutes gave a billable rate")
	}
}

func TestInProgress(t *testing.T) {
	// The second call ends at 0.1 + 0.2, a rounding error after the third starts.
	calls := Events{Times: []float64{0, 0.1, 0.3, 2}, Sizes: []float64{1, 0.2, 0.1, 0}}
	c, err := InProgress(t.Context(), calls)
	if err != nil || c.Peak != 2 || c.PeakTime != 0.1 || math.Abs(c.Mean-0.65) > 1e-12 {
		t.Errorf("got %+v, %v", c, err)
	}
	if want := []float64{1, 2, 2, 1, 0, 0}; !slices.Equal(c.Counts, want) {
		t.Errorf("the counts are %v, want %v", c.Counts, want)
	}
	if _, err := InProgress(t.Context(), calls.Counts()); err == nil {
		t.Error("events without durations were taken for calls")
	}
}
