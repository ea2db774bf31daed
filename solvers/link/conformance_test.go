package link_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim"
	"github.com/tscript/tscript/solvers/traffic"
)

func TestTheCatalogueHoldsEveryConstructor(t *testing.T) {
	listed := unsuitable()
	for _, s := range catalogue() {
		listed = append(listed, s.constructor)
	}
	var declared []string
	for _, name := range must(filepath.Glob("../traffic/*.go")) {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		for _, decl := range must(parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)).Decls {
			f, ok := decl.(*ast.FuncDecl)
			if ok && f.Recv == nil && strings.HasPrefix(f.Name.Name, "New") {
				declared = append(declared, f.Name.Name)
			}
		}
	}
	slices.Sort(listed)
	slices.Sort(declared)
	if listed = slices.Compact(listed); !slices.Equal(listed, declared) {
		t.Errorf("package traffic declares\n%v\nbut the catalogue checks\n%v", declared, listed)
	}
}

// A trial is a source with the buffers at which it is sized: a small one for a low load, and a large one for a high load.
type trial struct {
	name    string
	source  traffic.Source
	buffers [2]float64
}

// trials returns each specimen alone and in a sum of three, and each constructor in many
// copies. Without TSCRIPT_FULL=1 it keeps every seventh.
func trials() []trial {
	var all []trial
	specimens := catalogue()
	third := (len(specimens) + 2) / 3
	for i, s := range specimens {
		all = append(all, trial{s.name(), s.source, [2]float64{2, 20}})
		if i+1 == len(specimens) || specimens[i+1].constructor != s.constructor {
			all = append(all, trial{s.name() + "Copies", must(traffic.Copies(s.source, 40)), [2]float64{4, 40}})
		}
		if i < third {
			b, c := specimens[i+third], specimens[(i+2*third)%len(specimens)]
			sum := must(traffic.Superpose(s.source, b.source, c.source))
			all = append(all, trial{s.name() + "+" + b.name() + "+" + c.name(), sum, [2]float64{6, 30}})
		}
	}
	if testenv.IsFull() {
		return all
	}
	var some []trial
	for i := 0; i < len(all); i += 7 {
		some = append(some, all[i])
	}
	return some
}

// simulate returns sim.Link's interval for the measure of a target.
func simulate(t *testing.T, s traffic.Source, l link.Link, target link.Target) series.Estimate {
	t.Helper()
	finite := target.Loss > 0
	if !finite && l.Capacity <= s.Mean() {
		return series.Estimate{Value: 1, Lo: 1, Hi: 1}
	}
	run := sim.Run{Seed: 1, Precision: 0.3, Budget: 3e6}
	if math.IsInf(must(s.Variance(1)), 1) && traffic.SourceCount(s) == 1 {
		run.Budget = 2e7 // a short run misses the large values, and does not know it
	}
	row := must(sim.Link(t.Context(), s, sim.LinkSpec{Link: l, Finite: finite}, sim.LinkRun{Run: run}))[0]
	if finite {
		return row.Loss
	}
	return row.Overflow
}

// The default's capacity is at most 5% below the truth if a twentieth more meets the target,
// and at most 15% above it if that much less does not.
func TestDefaultConformsToSimulation(t *testing.T) {
	for i, c := range trials() {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			o := link.Options{Memo: &link.Memo{}}
			targets := [2]link.Target{{Overflow: 2e-3}, {Overflow: 2e-2}}
			if i%3 == 2 {
				targets[1] = link.Target{Loss: 2e-3}
			}
			for k, target := range targets {
				share := target.Overflow + target.Loss
				l := link.Link{Buffer: c.buffers[k]}
				capacity := must(link.CapacityFor(t.Context(), c.source, l, target, o))
				what := fmt.Sprintf("%s gives %.5g for buffer %g and %+v", o.Memo.Method(), capacity, l.Buffer, target)
				l.Capacity = capacity / 0.95
				if more := simulate(t, c.source, l, target); more.Lo > share {
					t.Errorf("%s, which is over 5%% short: %v", what, more)
				}
				l.Capacity = capacity / 1.15
				if less := simulate(t, c.source, l, target); less.Hi < share {
					t.Errorf("%s, which is over 15%% too much: %v", what, less)
				}
				if k == 0 && i%3 == 0 {
					l.Capacity = capacity
					checkProperties(t, c.source, l, share, o)
				}
			}
		})
	}
}

// checkProperties starts from the least capacity for an overflow.
func checkProperties(t *testing.T, s traffic.Source, l link.Link, target float64, o link.Options) {
	t.Helper()
	overflow := func(capacity, buffer float64) float64 {
		return must(link.Overflow(t.Context(), s, link.Link{Capacity: capacity, Buffer: buffer}, o))
	}
	spare := l.Capacity - s.Mean()
	if at := overflow(l.Capacity, l.Buffer); at > target || spare > 1e-6 && overflow(l.Capacity-1e-6*spare, l.Buffer) <= target {
		t.Errorf("capacity %g gives %g, or is not the least", l.Capacity, at)
	}
	if buffer := must(link.Buffer(t.Context(), s, l, target, o)); buffer > l.Buffer*(1+1e-6) || overflow(l.Capacity, buffer) > target {
		t.Errorf("at capacity %g the buffer is %g, and not %g", l.Capacity, buffer, l.Buffer)
	}
	byCapacity, byBuffer := 1.0, 1.0
	for factor := 1.0; factor < 30; factor *= 1.5 {
		p, q := overflow(s.Mean()+factor*spare, l.Buffer), overflow(l.Capacity, factor*l.Buffer)
		if p > byCapacity*(1+1e-9) || q > byBuffer*(1+1e-9) {
			t.Errorf("at factor %g, overflow goes from %g to %g with the capacity, and from %g to %g with the buffer",
				factor, byCapacity, p, byBuffer, q)
		}
		byCapacity, byBuffer = p, q
	}
}

func TestAConstantFlowOnlyShiftsTheCapacity(t *testing.T) {
	constant := must(traffic.NewConstant(3))
	for _, s := range catalogue() {
		sum := must(traffic.Superpose(constant, s.source))
		for _, m := range must(link.Methods(t.Context(), s.source)) {
			// One source stands for those that are simulated, since all take the same way.
			if m.Name == link.Simulation && s.constructor != "NewBernoulli" || !m.Default && m.Name != "heavy_tail" {
				continue
			}
			o := link.Options{Method: m.Name}
			alone := must(link.Capacity(t.Context(), s.source, link.Link{Buffer: 20}, 1e-3, o))
			if m.Default {
				o.Method = ""
			}
			if with := must(link.Capacity(t.Context(), sum, link.Link{Buffer: 20}, 1e-3, o)); math.Abs(with-3-alone) > 1e-6 {
				t.Errorf("%s by %s needs %g alone, and %g beside a flow of 3", s.name(), m.Name, alone, with)
			}
		}
	}
}

// Nearly periodic streams: a separate simulator gives 0.287 for 200 on this link.
func TestAdmitBySimulation(t *testing.T) {
	testenv.Full(t, "a dozen simulations")
	stream, l := must(traffic.NewRenewal(shaped("gamma", 20, 1))), link.Link{Capacity: 220, Buffer: 5}
	n := must(link.Admit(t.Context(), stream, nil, l, 0.287, link.Options{}))
	overflow := func(n int) float64 {
		return must(link.Overflow(t.Context(), must(traffic.Copies(stream, n)), l, link.Options{}))
	}
	if n < 198 || n > 201 || overflow(n) > 0.287 || overflow(n+1) <= 0.287 {
		t.Errorf("admits %d", n)
	}
}
