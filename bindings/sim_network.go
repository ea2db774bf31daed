package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim"
)

func simNetwork() runtime.Func {
	return runtime.Func{
		Name: "network",
		Help: "Simulates a network of queues, until each class's mean sojourn, throughput and blocking are precise. " +
			"It takes any point process, measured events, and any laws. " + networkFields +
			" The two methods run the replications again." + simEffortHelp,
		Example: "sim.network(" + networkExample + ").classes",
		Params:  []runtime.Param{networkParam(), simPathParam("units of time")},
		Returns: runtime.Map,
		Run:     runSimNetwork,
	}
}

func runSimNetwork(c *runtime.Call) (any, error) {
	spec, err := readNetwork(c)
	if err != nil {
		return nil, err
	}
	r, err := sim.Network(bind.Context(c), spec, simPathRun(c))
	var classes, stations []runtime.Record
	for _, class := range r.Classes {
		row := networkClassRecord(class.Name, class.Throughput, class.Blocking, class.MeanSojourn, class.MeanInSystem)
		classes = append(classes, append(row,
			sojournCCDFField(func(c *runtime.Call, t float64) (series.Estimate, error) {
				return class.SojournCCDF(bind.Context(c), t)
			}),
			sojournQuantileField(func(c *runtime.Call, p float64) (series.Estimate, error) {
				return class.SojournQuantile(bind.Context(c), p)
			})))
		if r.Partial {
			simPrintPartial(c, row, r.Replications)
		}
	}
	if err != nil {
		return nil, err
	}
	for _, s := range r.Stations {
		stations = append(stations, networkStationRecord(s.Name, s.Utilization, s.MeanInSystem, s.MeanWait, s.Throughput, s.Blocking))
	}
	fields, err := networkRecord(classes, stations, r.Bottleneck, r.Routing)
	return slices.Concat(fields, simEffort(r.Effort)), err
}
