package forecast

import (
	"context"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/link"
)

func TestAStepIsNoGrowth(t *testing.T) {
	for _, c := range []struct {
		weeks, hour    int
		factor, weekly float64
	}{{8, 4 * 168, 1.5, 0}, {8, 7*168 + 13, 2, 0}, {4, 300, 1.5, 0}, {8, 500, 0.5, 0}, {26, 2000, 1.5, 0.005}} {
		x := office(c.weeks+52, c.weekly, 0.02, 1)
		floats.Scale(c.factor, x.Values[c.hour:])
		need := replay(x.Slice(len(x.Values)-168, len(x.Values)), link.Link{}) / min(c.factor, 1) // a fall may be undone
		var r Result
		said := warnings(t.Context(), func(ctx context.Context) {
			r = must(Need(ctx, FromSeries(x.Slice(0, c.weeks*168)), link.Link{}, onePercent, 52*week, 0.9))
		})
		most := (1.5 + 8/float64(c.weeks)) * need // fewer weeks leave more doubt about growth
		if math.Abs(r.Median/need-1) > 0.15 || r.Capacity < need || r.Capacity > most || !strings.Contains(said, "stepped") {
			t.Errorf("%+v: got %+v for a need of %g, and %q", c, r, need, said)
		}
	}
}

func TestWanderingIsSeldomAStepOrClearGrowth(t *testing.T) {
	steps, trends := 0, 0
	for seed := range uint64(60) {
		h := must(study(t.Context(), FromSeries(office(2+int(seed%6), 0, 0.15, seed)), link.Link{}, onePercent))
		if h.growth.shift.size != 0 {
			steps++
		}
		if h.growth.trend().Clear {
			trends++
		}
	}
	if steps > 3 || trends > 6 {
		t.Errorf("60 level series show %d steps and %d clear trends", steps, trends)
	}
}

func TestTheEarliestDateIsWhereTheForecastMeetsTheLink(t *testing.T) {
	past := FromSeries(office(8, 0.01, 0.05, 2))
	r := must(Need(t.Context(), past, link.Link{}, onePercent, 30*week, 0.9))
	room := must(Headroom(t.Context(), past, link.Link{Capacity: r.Capacity}, onePercent, 0.9))
	if math.Abs(room.Earliest/week-30) > 1 || !r.Clear {
		t.Errorf("what is enough for 30 weeks may be full in %.1f; the trend is %+v", room.Earliest/week, r.Trend)
	}
}
