package series

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func TestADailyCycleThatDriftsIsStillDaily(t *testing.T) {
	const slotsADay, days = 96, 28
	s, random := Series{Dt: 900}, rng.New(1)
	for i := range slotsADay * days {
		s.Values = append(s.Values, 3+math.Sin(2*math.Pi*1.012*float64(i)/slotsADay)+random.Float64())
	}
	found, err := Examine(t.Context(), s)
	if err != nil || found.Cycle == nil || found.Cycle.Period != slotsADay {
		t.Errorf("found %+v, %v", found.Cycle, err)
	}
}

func TestKeyFramesMakeNoBusyPeriod(t *testing.T) {
	s, random := Series{Dt: 0.04}, rng.New(2)
	for i := range 20000 {
		s.Values = append(s.Values, 1+random.Float64())
		if i%50 == 0 {
			s.Values[i] += 20
		}
	}
	found, err := Examine(t.Context(), s)
	if err != nil || found.Cycle == nil {
		t.Fatalf("found %+v, %v", found, err)
	}
	if spans, _ := found.Busy(s); len(spans) != 1 || spans[0] != (Span{0, len(s.Values)}) {
		t.Errorf("the busy period is %d spans, the first %v", len(spans), spans[0])
	}
}
