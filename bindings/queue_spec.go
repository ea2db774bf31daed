package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/traffic"
)

// queueParam declares the description of a queue, which is the same whether it
// is solved or simulated, with any further keys. queueSpec reads it.
func queueParam(more ...runtime.Param) runtime.Param {
	return runtime.Param{Name: "queue", Help: "A first-come, first-served queue.", Keys: slices.Concat([]runtime.Param{
		{Name: "arrivals", Kind: "dist|source", Help: "The law of independent gaps between arrivals, or a point process."},
		{Name: "service", Kind: "dist", Help: "The law of service times."},
		{Name: "servers", Kind: runtime.Integer, Range: bind.Count, Default: 1, Help: "The number of servers."},
		{Name: "places", Kind: runtime.Integer, Range: bind.Count, Optional: true,
			Help: "The most customers at once, counting those in service. Without it there is no limit."},
	}, more)}
}

// queueSpec returns the queue that queueParam declares. The solvers validate it.
func queueSpec(c *runtime.Call) queue.Spec {
	return queue.Spec{
		Gaps: runtime.Arg[dist.Dist](c, "arrivals"), Source: runtime.Arg[traffic.Source](c, "arrivals"),
		Service: runtime.Arg[dist.Dist](c, "service"), Servers: c.Int("servers"), Places: c.Int("places"),
	}
}

// waitCCDFField returns the method wait_ccdf(t) of a result.
func waitCCDFField[T any](tail func(c *runtime.Call, t float64) (T, error)) runtime.Field {
	return runtime.Field{Name: "wait_ccdf", Value: runtime.Func{
		Name:   "wait_ccdf",
		Help:   "Returns the chance of waiting longer than `t`.",
		Params: []runtime.Param{{Name: "t", Range: bind.NonNegative, Help: "A time."}},
		Run:    func(c *runtime.Call) (any, error) { return tail(c, c.Float("t")) },
	}}
}
