// Package bind holds what every script module needs to call a solver.
package bind

import (
	"context"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Ranges that many parameters share.
const (
	Positive    = "(0, inf)"
	NonNegative = "[0, inf)"
	Count       = "[1, inf)"
	Probability = "[0, 1]"
	OpenUnit    = "(0, 1)"
	AnyNumber   = "[-inf, inf]"
)

// Context returns the context for a solver: its warnings, progress, memory and
// workers are those of the script's run.
func Context(c *runtime.Call) context.Context {
	return job.With(c.Context(), job.Hooks{Warn: c.Warn, Progress: c.Progress, Reserve: c.Reserve, Workers: c.Workers()})
}

// SeedKey declares the option that [Seed] and [Stream] read.
func SeedKey() runtime.Param {
	return runtime.Param{Name: "seed", Kind: runtime.Integer, Range: NonNegative, Optional: true,
		Help: "Pins this call's random draws, which otherwise follow from the run's seed."}
}

// Seed returns the seed of a random call. A call that pins its own still takes
// its turn, so that pinning one call leaves the others as they were.
func Seed(c *runtime.Call) uint64 {
	seed := c.Seed()
	if c.Has("seed") {
		return uint64(c.Int("seed"))
	}
	return seed
}

// Stream returns the stream of a random call.
func Stream(c *runtime.Call) *rng.Stream { return rng.New(Seed(c)) }

// Self returns the value whose method is being called.
func Self[T any](c *runtime.Call) T { return c.Self().(T) }
