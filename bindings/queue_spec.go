package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// queueParam declares the description of a queue, which is the same whether it
// is solved or simulated, with any further keys. readQueue reads it.
func queueParam(more ...runtime.Param) runtime.Param {
	const help = "A queue, with either `arrivals` and `service`, or `classes`."
	return runtime.Param{Name: "queue", Help: help, Keys: slices.Concat([]runtime.Param{
		{Name: "arrivals", Kind: "dist|source", Optional: true, Help: "The law of independent gaps between arrivals, or a point process."},
		{Name: "service", Kind: "dist", Optional: true, Help: "The law of service times."},
		{Name: "servers", Kind: runtime.Integer, Range: bind.Count, Default: 1, Help: "The number of servers."},
		{Name: "places", Kind: runtime.Integer, Range: bind.Count, Optional: true,
			Help: "The most customers at once, counting those in service. Without it there is no limit."},
		{Name: "classes", Kind: runtime.List, Optional: true,
			Help: "Maps of `arrivals`, `service` and perhaps a `name`, one for each kind of customer, the highest priority first."},
		{Name: "discipline", Choices: disciplineNames(), Default: string(queue.FIFO),
			Help: "The order of service. An interrupted service resumes, and sharing is equal among all who are present."},
		{Name: "patience", Kind: "dist", Optional: true, Help: "The law of the time after which a customer who still waits gives up."},
	}, more)}
}

func disciplineNames() []string {
	var names []string
	for _, d := range queue.Disciplines() {
		names = append(names, string(d))
	}
	return names
}

// readQueue returns the queue that queueParam declares. The solvers validate it.
// Where arrivals are measured events, it leaves them out.
func readQueue(c *runtime.Call) (queue.Spec, error) {
	s := queue.Spec{
		Gaps: runtime.Arg[dist.Dist](c, "arrivals"), Source: runtime.Arg[traffic.Source](c, "arrivals"),
		Service: runtime.Arg[dist.Dist](c, "service"), Servers: c.Int("servers"), Places: c.Int("places"),
		Discipline: queue.Discipline(c.Text("discipline")), Patience: runtime.Arg[dist.Dist](c, "patience"),
	}
	if !c.Has("classes") {
		if !c.Has("arrivals") || !c.Has("service") {
			return s, errors.New("the queue needs arrivals and service, or classes")
		}
		return s, nil
	}
	if c.Has("arrivals") || c.Has("service") {
		return s, errors.New("a queue with classes takes its arrivals and service from them; give those in each class")
	}
	s.Classes = &queue.Classes{}
	for i, item := range c.List("classes") {
		class, err := readQueueClass(fmt.Sprintf("classes[%d]", i), item)
		if err != nil {
			return s, err
		}
		class.Name = cmp.Or(class.Name, fmt.Sprint("class ", i))
		*s.Classes = append(*s.Classes, class)
	}
	return s, nil
}

// readQueueClass reads one item of classes.
func readQueueClass(place string, item any) (queue.Class, error) {
	var class queue.Class
	fields, ok := item.(map[string]any)
	if !ok {
		return class, fmt.Errorf("%s must be a map of arrivals, service and perhaps a name", place)
	}
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains([]string{"name", "arrivals", "service"}, key) {
			return class, fmt.Errorf("%s has the unknown key %q; its keys are name, arrivals and service", place, key)
		}
	}
	class.Name, ok = fields["name"].(string)
	if !ok && fields["name"] != nil {
		return class, fmt.Errorf("%s.name must be text", place)
	}
	class.Service, ok = fields["service"].(dist.Dist)
	if !ok {
		return class, fmt.Errorf("%s.service must be a dist, such as dist.exponential({mean: 1})", place)
	}
	switch arrivals := fields["arrivals"].(type) {
	case dist.Dist:
		class.Gaps = arrivals
	case traffic.Source:
		class.Source = arrivals
	case series.Events:
	default:
		return class, fmt.Errorf("%s.arrivals must be a dist of gaps or a source, such as traffic.poisson({rate: 1})", place)
	}
	return class, nil
}

// waitCCDFField returns the method wait_ccdf(t) of a result.
func waitCCDFField[T any](tail func(c *runtime.Call, t float64) (T, error)) runtime.Field {
	return tailField("wait_ccdf", "Returns the chance of waiting longer than `t`.", tail)
}

// sojournCCDFField returns the method sojourn_ccdf(t) of a result.
func sojournCCDFField[T any](tail func(c *runtime.Call, t float64) (T, error)) runtime.Field {
	return tailField("sojourn_ccdf", "Returns the chance that wait and service together take longer than `t`.", tail)
}

func tailField[T any](name, help string, tail func(c *runtime.Call, t float64) (T, error)) runtime.Field {
	returns := runtime.Number
	if runtime.Is[series.Estimate](*new(T)) {
		returns = "estimate"
	}
	return runtime.Field{Name: name, Value: runtime.Func{
		Name:    name,
		Help:    help,
		Params:  []runtime.Param{{Name: "t", Range: bind.NonNegative, Unit: bind.Time, Help: "A time."}},
		Returns: returns,
		Run:     func(c *runtime.Call) (any, error) { return tail(c, c.Float("t")) },
	}}
}
