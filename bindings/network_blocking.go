package bindings

import (
	"cmp"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/network"
)

func networkBlocking() runtime.Func {
	return runtime.Func{
		Name: "blocking",
		Help: "Solves a network of circuits, in which a call is lost unless every link of its route has room. " +
			"The table `routes` gives each one's `blocking` and its `carried` erlangs of calls. The table `links` gives the share of time " +
			"in which each is full as `blocking`, its mean busy circuits as `carried`, and its `utilization`. `method` names the method used.",
		Example: `network.blocking({links: {a: 10, b: 12}, routes: [{load: 4, links: ["a"]}, {load: 2, links: ["a", "b"], width: 2}]}).routes`,
		Params: []runtime.Param{{Name: "network", Help: "Links, and the calls that take them.", Keys: []runtime.Param{
			{Name: "links", Kind: runtime.Map, Help: "The number of circuits of each link, by its name."},
			{Name: "routes", Kind: runtime.List,
				Help: "Maps of a `load` in erlangs of calls and a list of `links`, " +
					"and perhaps a `name` and a `width`, the circuits that a call takes."},
			networkMethodKey([]network.Method{network.Exact, network.FixedPoint},
				"Without it, a small network is solved exactly, and a large one by Erlang's fixed point, with a warning."),
		}}},
		Returns: runtime.Map,
		Run:     runNetworkBlocking,
	}
}

func runNetworkBlocking(c *runtime.Call) (any, error) {
	spec, err := readLossNetwork(c)
	if err != nil {
		return nil, err
	}
	r, err := network.Blocking(bind.Context(c), spec, network.Method(c.Text("method")))
	if err != nil {
		return nil, err
	}
	var routes, links []runtime.Record
	for k, route := range spec.Routes {
		routes = append(routes, runtime.Record{
			{Name: "name", Value: route.Name}, {Name: "load", Value: route.Load}, {Name: "width", Value: route.Width},
			{Name: "blocking", Value: r.Routes[k].Blocking}, {Name: "carried", Value: r.Routes[k].Carried},
		})
	}
	for k, link := range spec.Links {
		links = append(links, runtime.Record{
			{Name: "name", Value: link.Name}, {Name: "circuits", Value: link.Circuits}, {Name: "blocking", Value: r.Links[k].Blocking},
			{Name: "carried", Value: r.Links[k].Carried}, {Name: "utilization", Value: r.Links[k].Carried / float64(max(link.Circuits, 1))},
		})
	}
	routeTable, err := tableFromRecords(routes)
	if err != nil {
		return nil, err
	}
	linkTable, err := tableFromRecords(links)
	return runtime.Record{
		{Name: "routes", Value: routeTable}, {Name: "links", Value: linkTable}, {Name: "method", Value: string(r.Method)},
	}, err
}

func readLossNetwork(c *runtime.Call) (s network.LossSpec, err error) {
	links, err := nested{"links", c.Value("links")}.asMap()
	if err != nil {
		return s, err
	}
	indexes := map[string]int{}
	for _, name := range links.keys() {
		circuits, err := links.at(name).asCount(0, -1)
		if err != nil || circuits < 0 {
			return s, links.at(name).misfit("a whole number of circuits")
		}
		indexes[name] = len(s.Links)
		s.Links = append(s.Links, network.Link{Name: name, Circuits: circuits})
	}
	for _, item := range nestedItems("routes", c.List("routes")) {
		route, err := readRoute(item, indexes)
		if err != nil {
			return s, err
		}
		s.Routes = append(s.Routes, route)
	}
	return s, nil
}

// readRoute names a route after its links, unless it has a name.
func readRoute(item nested, indexes map[string]int) (route network.Route, err error) {
	m, err := item.asMap("name", "load", "links", "width")
	if err != nil {
		return route, err
	}
	list, ok := m.at("links").value.([]any)
	if !ok {
		return route, m.at("links").misfit("an array of the names of links")
	}
	var names []string
	for _, link := range nestedItems(m.at("links").place, list) {
		name, _ := link.value.(string)
		index, known := indexes[name]
		if !known {
			return route, link.misfit("the name of one of the links")
		}
		route.Links = append(route.Links, index)
		names = append(names, name)
	}
	name, err := m.at("name").asText()
	route.Name = cmp.Or(name, strings.Join(names, "-"))
	if err == nil {
		route.Load, err = m.at("load").asNumber(bind.Share)
	}
	if err == nil {
		route.Width, err = m.at("width").asCount(1, 1)
	}
	return route, err
}
