package sim

import (
	"testing"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/traffic"
)

// Each benchmark runs one replication, and so one core, of a million customers,
// bursts, slots or attempts: a millisecond is a nanosecond for each.
func million(unit float64) Run { return Run{Replications: 1, Length: 1e6 * unit, Warmup: NoWarmup} }

func BenchmarkQueue(b *testing.B) {
	for name, spec := range map[string]queue.Spec{
		"MM1":          {Gaps: exponential(1 / 0.9), Service: exponential(1), Servers: 1},
		"LomaxM10of20": {Gaps: lomax(1.5, 0.125), Service: exponential(1), Servers: 10, Places: 20},
		"MM1000":       {Gaps: exponential(1.0 / 950), Service: exponential(1), Servers: 1000},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(Queue(b.Context(), spec, million(1)))
			}
		})
	}
}

func BenchmarkLink(b *testing.B) {
	plbp, fbm := must(traffic.NewPLBP(10, 1, 1.5, 1)), must(traffic.NewFBM(20, 16, 0.8))
	for name, c := range map[string]struct {
		source traffic.Source
		run    LinkRun
	}{
		"PLBP":        {plbp, LinkRun{Run: million(0.1)}},
		"PLBPSlotted": {plbp, LinkRun{Run: million(0.1), Dts: []float64{1}}},
		"PLBPFast":    {plbp, LinkRun{Run: million(0.1), Method: Fast}},
		"FBM":         {fbm, LinkRun{Run: million(1), Dts: []float64{1}}},
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(Link(b.Context(), c.source, steady(27, 10), c.run))
			}
		})
	}
}

func BenchmarkImportance(b *testing.B) {
	source := must(traffic.NewFBM(1, 1, 0.8))
	for b.Loop() {
		must(Link(b.Context(), source, steady(3, 40), LinkRun{Method: Importance, Dts: []float64{1}}))
	}
}

func BenchmarkAccess(b *testing.B) {
	for b.Loop() {
		must(Access(b.Context(), access.Spec{Protocol: access.SlottedAloha, Load: 1}, million(1)))
	}
}

func BenchmarkCalendar(b *testing.B) {
	b.Run("Tandem", func(b *testing.B) {
		for b.Loop() {
			must(Network(b.Context(), line(0.8, 1, 0.8, 0.625), million(1/0.8)))
		}
	})
	b.Run("Priority", func(b *testing.B) {
		classes := queue.Classes{{Gaps: exponential(1 / 0.3), Service: exponential(1)}, {Gaps: exponential(2), Service: exponential(1)}}
		for b.Loop() {
			must(Queue(b.Context(), queue.Spec{Classes: &classes, Servers: 1, Discipline: queue.Priority}, million(1)))
		}
	})
}
