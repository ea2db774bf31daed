package network

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/rng"
)

func linksOf(circuits ...int) []Link {
	links := make([]Link, len(circuits))
	for l, n := range circuits {
		links[l] = Link{Name: fmt.Sprint("link ", l), Circuits: n}
	}
	return links
}

func TestBlockingValues(t *testing.T) {
	ctx, wantWarning := listening(t)
	spec := LossSpec{Links: linksOf(10, 12, 8), Routes: []Route{
		{Load: 4, Links: []int{0}}, {Load: 3, Links: []int{1}}, {Load: 2.5, Links: []int{2}},
		{Load: 2, Links: []int{0, 1}}, {Load: 1.5, Links: []int{1, 2}}, {Load: 1, Links: []int{0, 1, 2}},
	}}
	wantNear(t, "exact", must(Blocking(ctx, spec, Best)).Routes[3].Blocking, 0.0949650205349, 1e-10)
	wantNear(t, "the fixed point", must(Blocking(ctx, spec, FixedPoint)).Routes[3].Blocking, 0.10036244897, 1e-9)
	wantWarning("")
}

// Calls that all take both links see only the smaller one, at any size and load. Few
// routes are summed over their calls, and many over the busy circuits.
func TestExactBlockingIsMultirateOnOneRoute(t *testing.T) {
	for _, c := range []struct {
		circuits      int
		loads, widths []float64
	}{
		{2000, []float64{1500, 100}, []float64{1, 5}},
		{2000, []float64{1e6}, []float64{1}},
		{100, []float64{1e-1}, []float64{1}},
		{300, []float64{150, 40, 20, 0, 1}, []float64{1, 2, 3, 7, 400}},
	} {
		spec := LossSpec{Links: linksOf(c.circuits, c.circuits+3)}
		for k, load := range c.loads {
			spec.Routes = append(spec.Routes, Route{Load: load, Links: []int{0, 1}, Width: int(c.widths[k])})
		}
		got := must(Blocking(t.Context(), spec, Exact))
		for k, want := range must(erlang.Multirate(t.Context(), c.circuits, c.loads, c.widths)) {
			wantNear(t, fmt.Sprint("route ", k, " of ", c), got.Routes[k].Blocking, want, 1e-9)
		}
	}
}

func mesh(links, circuits int, load float64) LossSpec {
	r := rng.New(1)
	var spec LossSpec
	for range links {
		spec.Links = append(spec.Links, Link{Circuits: circuits})
	}
	for range 5 * links {
		route := Route{Load: load * r.Float64(), Width: 1 + 3*r.IntN(2)}
		first := r.IntN(links)
		for hop := range 1 + r.IntN(4) {
			route.Links = append(route.Links, (first+hop*(1+first%7))%links)
		}
		spec.Routes = append(spec.Routes, route)
	}
	return spec
}

// At the fixed point, each link is a multirate group that is offered what the others let through.
func TestFixedPointOfAMesh(t *testing.T) {
	ctx, wantWarning := listening(t)
	for _, load := range []float64{1, 6, 100} {
		spec := mesh(200, 100, load)
		for l := range spec.Links {
			spec.Routes = append(spec.Routes, Route{Links: []int{l}, Width: 4}) // measures the blocking of that width
		}
		got := must(Blocking(ctx, spec, Best))
		wantWarning("approximation")
		own := []float64{got.Links[0].Blocking, got.Routes[1000].Blocking}
		offered := make([]float64, 2)
		for r, route := range spec.Routes {
			for _, l := range route.Links {
				if l == 0 {
					offered[route.Width/4] += got.Routes[r].Carried / (1 - own[route.Width/4])
				}
			}
		}
		wantNear(t, "the blocking of link 0", own[1], must(erlang.Multirate(ctx, 100, offered, []float64{1, 4}))[1], 1e-8)
	}
}

func TestLinksWithoutRoomOrCalls(t *testing.T) {
	spec := LossSpec{Links: linksOf(0, 5, 3), Routes: []Route{{Load: 9, Links: []int{0, 1}}, {Load: 2, Links: []int{1}}}}
	for _, method := range []Method{Exact, FixedPoint} {
		got := must(Blocking(t.Context(), spec, method))
		wantNear(t, "the cut route", got.Routes[0].Blocking, 1, 0)
		wantNear(t, "the other", got.Routes[1].Blocking, must(erlang.B(5, 2)), 1e-12)
		if got.Links[2] != (LinkLoss{}) || math.Signbit(got.Links[2].Blocking) {
			t.Errorf("the idle link has %v", got.Links[2])
		}
	}
	spec.Routes[0].Links = []int{1, 1}
	if _, err := Blocking(t.Context(), spec, Best); err == nil || !strings.Contains(err.Error(), "twice") {
		t.Errorf("a route with a loop gives %v", err)
	}
}

func BenchmarkFixedPoint(b *testing.B) {
	spec := mesh(5000, 100, 6)
	for b.Loop() {
		must(Blocking(b.Context(), spec, FixedPoint))
	}
}
