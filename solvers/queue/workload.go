package queue

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/internal/workload"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// mostWorkloadPhases bounds the phases of the arrivals, to a few seconds.
const mostWorkloadPhases = 64

// solveWorkload returns what each class sees at one server that serves them in
// order, with no limit, if they arrive by Markovian processes, singly or in batches.
func solveWorkload(ctx context.Context, classes []Class) ([]Result, error) {
	joint, ok := asMarkovian(classes, mostWorkloadPhases)
	if !ok {
		return nil, errNoExactMethod
	}
	var packets traffic.Packets
	generator := joint.silent
	for _, s := range joint.streams {
		marks := traffic.Marks{Batch: s.batch, Size: classes[s.class].Service}
		if !workload.Solvable(marks) {
			return nil, noMethod("the batches are too large to list")
		}
		if marks.Batch == nil {
			// Without a batch, a geometric service would be taken for one, of unit sizes.
			marks.Batch, _ = dist.NewDeterministic(1)
		}
		packets.Classes = append(packets.Classes, traffic.PacketClass{Rates: rowsOf(s.rates), Marks: marks})
		generator = dense.Sum(generator, s.rates)
	}
	packets.Generator = rowsOf(generator)
	for i, row := range packets.Generator {
		row[i] = 0
		row[i] = -floats.Sum(row)
	}
	arrivals, err := workload.Prepare(ctx, packets)
	if err != nil {
		return nil, err
	}
	server, err := workload.New(ctx, arrivals, 1)
	if err != nil {
		return nil, err
	}
	parts := make([][]share, len(classes))
	var doubt float64
	for i, s := range joint.streams {
		seen := server.Customers(i)
		doubt = max(doubt, seen.Doubt)
		tail := func(service bool) tailFunc {
			return doubting(func(ctx context.Context, t float64) (float64, float64, error) { return seen.Tail(ctx, t, service) })
		}
		parts[s.class] = append(parts[s.class], share{seen.Rate, Result{
			Method: "workload", admitted: 1, WaitProbability: seen.WaitProbability, MeanWait: seen.MeanWait,
			waitTail: tail(false), sojournTail: tail(true),
		}})
	}
	results := make([]Result, len(classes))
	for k := range results {
		results[k] = pooled(parts[k])
	}
	if doubt > 1e-4 {
		job.Warn(ctx, "the phases of the arrivals last so long, or the service has so long a tail, that the waits may be off by a share of %.1g",
			min(doubt, 1))
	}
	warnOfInfiniteWait(ctx, results[0].MeanWait)
	return results, nil
}

func rowsOf(a *mat.Dense) [][]float64 {
	rows := make([][]float64, a.RawMatrix().Rows)
	for i := range rows {
		rows[i] = mat.Row(nil, i, a)
	}
	return rows
}

func warnOfInfiniteWait(ctx context.Context, meanWait float64) {
	if math.IsInf(meanWait, 1) {
		job.Warn(ctx, "the work that arrives has an infinite variance, so the mean wait is infinite; the chances of long waits still hold")
	}
}
