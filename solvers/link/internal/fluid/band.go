package fluid

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/markov"
)

// A band tells how the fluid leaves a band of levels that it enters rising at the
// bottom or falling at the top. It leaves rising at the top or falling at the bottom.
// Stacking bands is the doubling algorithm of Guo, Iannazzo and Meini (2007).
type band struct {
	// exits is the stochastic matrix [E Y; X F], with the up rising states first.
	exits *mat.Dense
	up    int
}

// fastest returns the highest total rate at which a state is left.
func fastest(jumps *mat.Dense) float64 { return floats.Max(dense.RowSums(jumps)) }

// thinBand returns the band of width 2/clock by the trapezoidal rule, for jumps
// with a diagonal of 0 and a clock above their fastest rate.
func thinBand(ctx context.Context, jumps *mat.Dense, up int, clock float64) (band, error) {
	stay := mat.DenseCopyOf(jumps)
	for i, leave := range dense.RowSums(jumps) {
		stay.Set(i, i, clock-leave)
	}
	exits, err := markov.Exits(ctx, jumps, stay)
	return band{exits, up}, err
}

// blocks returns E, Y, X and F, which share the band's storage.
func (b band) blocks() (e, y, x, f *mat.Dense) {
	n, _ := b.exits.Dims()
	e = dense.Part(b.exits, 0, b.up, 0, b.up)
	y = dense.Part(b.exits, 0, b.up, b.up, n)
	x = dense.Part(b.exits, b.up, n, 0, b.up)
	f = dense.Part(b.exits, b.up, n, b.up, n)
	return e, y, x, f
}

// double stacks the band on a copy of itself.
func (b band) double(ctx context.Context) error {
	n, _ := b.exits.Dims()
	e, y, x, f := b.blocks()
	// The fluid that rises through the middle may cross it many times before it leaves.
	var ways mat.Dense
	ways.Augment(e, dense.Times(ctx, y, f))
	middle, err := markov.Exits(ctx, dense.Times(ctx, y, x), &ways)
	if err != nil {
		return err
	}
	fromBelow := dense.Times(ctx, e, middle)
	fromAbove := dense.Times(ctx, dense.Times(ctx, f, x), middle)
	e.Copy(dense.Part(fromBelow, 0, b.up, 0, b.up))
	y.Add(y, dense.Part(fromBelow, 0, b.up, b.up, n))
	x.Add(x, dense.Part(fromAbove, 0, n-b.up, 0, b.up))
	f.Add(dense.Times(ctx, f, f), dense.Part(fromAbove, 0, n-b.up, b.up, n))
	dense.NormalizeRows(b.exits)
	return ctx.Err()
}
