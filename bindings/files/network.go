package files

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/table"
)

// withNetworkFigure adds the figure of a network to the module plot.
func withNetworkFigure(plot runtime.Module) runtime.Module {
	options := plotOptions()
	options.Keys = slices.DeleteFunc(options.Keys, func(key runtime.Param) bool {
		return !slices.Contains([]string{"title", "width", "height"}, key.Name)
	})
	for i := range options.Keys {
		if options.Keys[i].Name != "title" {
			options.Keys[i].Help = "In millimetres. By default it suits the network."
		}
	}
	plot.Funcs = append(plot.Funcs, runtime.Func{
		Name: "network",
		Help: "Draws a network of queues. Each station is filled to its utilization, the bottleneck is red, " +
			"and an arrow shows its chance where all its classes have the same.",
		Example: `plot.network(network.solve({stations: [{name: "web"}, {name: "db"}], classes: [{jobs: 5, service: {web: 2, db: 1}}]}))`,
		Params:  []runtime.Param{{Name: "result", Kind: runtime.Map, Help: "What network.solve or sim.network gives."}, options},
		Returns: "figure",
		Run:     drawNetwork,
	})
	return plot
}

var errNoNetwork = errors.New("result must be what network.solve or sim.network gives, with its stations and routing")

func drawNetwork(c *runtime.Call) (any, error) {
	result := runtime.Arg[runtime.Record](c, "result")
	records, hasStations := result.Get("stations").(interface{ Table() *table.Table })
	routing, hasRouting := result.Get("routing").(*table.Table)
	if !hasStations || !hasRouting {
		return nil, errNoNetwork
	}
	stations, err := records.Table().Select("name", "utilization", "mean_in_system")
	if err != nil {
		return nil, errNoNetwork
	}
	var boxes []chart.Box
	indexes := map[string]int{"": chart.Outside}
	for i := range stations.Len() {
		row := stations.Row(i)
		name := row[0].Cell.Text()
		utilization, _ := row[1].Cell.Float()
		present, _ := row[2].Cell.Float()
		note := fmt.Sprintf("%.3g jobs", present)
		if utilization > 0 {
			note = fmt.Sprintf("%.0f%%, %s", 100*utilization, note)
		}
		indexes[name] = i
		boxes = append(boxes, chart.Box{Name: name, Load: utilization, Note: note, Marked: name == result.Get("bottleneck")})
	}
	arrows, err := networkArrows(routing, indexes)
	if err != nil {
		return nil, err
	}
	return chart.NewDiagram(chart.Options{Title: c.Text("title"), Width: c.Float("width"), Height: c.Float("height")}, boxes, arrows)
}

// networkArrows joins the steps of all classes between the same stations.
func networkArrows(routing *table.Table, indexes map[string]int) ([]chart.Arrow, error) {
	steps, err := routing.Select("from", "to", "chance")
	if err != nil {
		return nil, errNoNetwork
	}
	var arrows []chart.Arrow
	drawn := map[[2]int]int{}
	for k := range steps.Len() {
		row := steps.Row(k)
		from, knownFrom := indexes[row[0].Cell.Text()]
		to, knownTo := indexes[row[1].Cell.Text()]
		if !knownFrom || !knownTo {
			return nil, errNoNetwork
		}
		label := ""
		chance, _ := row[2].Cell.Float()
		if chance < 1 {
			label = fmt.Sprintf("%.3g", chance)
		}
		twin, exists := drawn[[2]int{from, to}]
		if !exists {
			drawn[[2]int{from, to}] = len(arrows)
			arrows = append(arrows, chart.Arrow{From: from, To: to, Label: label})
		} else if arrows[twin].Label != label {
			arrows[twin].Label = ""
		}
	}
	return arrows, nil
}
