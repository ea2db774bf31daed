package fft

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
)

// side is that of a tile. Two tiles fit in the first-level cache.
const side = 16

type tile [side][side]complex128

// transpose swaps x[a][b][c] with x[c][b][a], where x has the shape p × q × p.
// Rows that lie a power of two apart evict each other from the cache, so it
// moves whole tiles through local copies and touches x only along rows.
func transpose(ctx context.Context, x []complex128, p, q int) error {
	stride, bands := p*q, (p+side-1)/side
	return job.Each(ctx, q*bands, func(_, i int) error {
		square, top := x[i/bands*p:], i%bands*side
		rows := min(side, p-top)
		var upper, lower tile
		for left := top; left < p; left += side {
			cols := min(side, p-left)
			a, b := square[top*stride+left:], square[left*stride+top:]
			upper.load(a, stride, rows, cols)
			lower.load(b, stride, cols, rows)
			upper.storeTransposed(b, stride, cols, rows)
			lower.storeTransposed(a, stride, rows, cols)
		}
		return nil
	})
}

func (t *tile) load(x []complex128, stride, rows, cols int) {
	for r := range rows {
		copy(t[r][:cols], x[r*stride:])
	}
}

func (t *tile) storeTransposed(x []complex128, stride, rows, cols int) {
	for r := range rows {
		row := x[r*stride:][:cols]
		for c := range row {
			row[c] = t[c%side][r%side]
		}
	}
}
