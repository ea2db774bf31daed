package fft

import (
	"context"
	"sync"

	"github.com/tscript/tscript/solvers/job"
)

// A plan transforms n = p·q·p values in place, where q has no square factor:
//
//  1. Seen as p rows of q·p, transform the columns and multiply by twiddles.
//  2. Transpose each of the q interleaved squares of side p.
//  3. Seen as q·p rows of p, transform the columns.
//
// This is the four-step method; the squares let it end in natural order with no
// second array. A plan holds O(q·p) values and never changes.
type plan struct {
	p, q          int
	first, second pass
	roots         roots
	// laneTwiddles[i] holds, for the frequency k at position i of the first pass,
	// the twiddles of columns 0 to 3.
	laneTwiddles []quad
	scratch      sync.Pool // of *scratch
}

// A pass transforms every column of a matrix.
type pass struct {
	column
	width int
	// from[i] and to[i] are the starts of the rows that position i of a column is
	// read from and written to.
	from, to []int
}

type scratch struct {
	quads    []quad
	twiddles []complex128
}

// lookAhead is how many rows early the assembly prefetches. The row tables have
// that much spare capacity.
const lookAhead = 8

// groups is how many quads of a row are copied together. Memory is slow to give
// single cache lines that lie far apart.
const groups = 4

// serialBelow is the length under which starting goroutines costs more than it saves.
const serialBelow = 1 << 15

func newPass(height, width int, row func(i int) int) pass {
	s := pass{column: newColumn(height), width: width}
	s.from, s.to = make([]int, height, height+lookAhead), make([]int, height, height+lookAhead)
	for i := range height {
		s.from[i], s.to[i] = row(i)*width, s.frequency[i]*width
	}
	return s
}

func newPlan(n int) *plan {
	p, q := 1, n
	for f := 2; f <= maxRadix; f++ {
		for q%(f*f) == 0 {
			p, q = p*f, q/(f*f)
		}
	}
	pl := &plan{p: p, q: q, roots: newRoots(n), laneTwiddles: make([]quad, p)}
	pl.first = newPass(p, q*p, func(i int) int { return i })
	// The transposition turns column b·p+c into row c·q+b.
	pl.second = newPass(q*p, p, func(i int) int { return i%p*q + i/p })
	for i, k := range pl.first.frequency {
		for c, lane := range laneOf {
			pl.laneTwiddles[i].set(lane, root(k*c, n))
		}
	}
	pl.scratch.New = func() any {
		return &scratch{make([]quad, min(groups, (q*p+3)/4)*(q*p+1)), make([]complex128, p)}
	}
	return pl
}

// run transforms x, applying in to the values it reads and out to the results.
func (pl *plan) run(ctx context.Context, x []complex128, in, out factors) error {
	if len(x) < serialBelow {
		ctx = job.Serial(ctx)
	}
	if err := pl.columns(ctx, x, &pl.first, in, factors{1, 1}); err != nil {
		return err
	}
	if err := transpose(ctx, x, pl.p, pl.q); err != nil {
		return err
	}
	return pl.columns(ctx, x, &pl.second, factors{1, 1}, out)
}

// columns copies strips of columns out, transforms them in the cache, and copies them back.
func (pl *plan) columns(ctx context.Context, x []complex128, s *pass, in, out factors) error {
	const strip = 4 * groups
	height := len(s.from)
	stride := height + 1 // keeps the groups out of each other's cache sets
	return job.Each(ctx, (s.width+strip-1)/strip, func(_, i int) error {
		buf := pl.scratch.Get().(*scratch)
		defer pl.scratch.Put(buf)
		left := i * strip
		count := min(strip, s.width-left)
		gather(buf.quads, stride, x[left:], s.from, count, in)
		for c := 0; c < count; c += 4 {
			group := buf.quads[c/4*stride:][:height]
			runStages(group, s.stages)
			if s == &pl.first {
				for j, k := range s.frequency {
					buf.twiddles[j] = pl.roots.at(k * (left + c))
				}
				twiddle(group, pl.laneTwiddles, buf.twiddles)
			}
		}
		scatter(buf.quads, stride, x[left:], s.to, count, out)
		return nil
	})
}
