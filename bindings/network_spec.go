package bindings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// networkParam declares the description of a network, which is the same whether it is
// solved or simulated, with any further keys. readNetwork reads it.
func networkParam(more ...runtime.Param) runtime.Param {
	return runtime.Param{Name: "network", Help: "A network of queues.", Keys: slices.Concat([]runtime.Param{
		{Name: "stations", Kind: runtime.List,
			Help: "Maps of a `name`, and perhaps `servers` (1, or \"unlimited\"), `places`, which counts those in service, and a `discipline`."},
		{Name: "classes", Kind: runtime.List,
			Help: "Maps, the highest priority first. An open class has `arrivals`, and a closed one `jobs` and perhaps `think`. " +
				"`service` maps stations to a dist or an exponential mean. A class visits those in order, " +
				"unless it has `enter`, a station or a map of chances, and `routing`, such a map for each station. It may have a `name`."},
		{Name: "when_full", Choices: []string{"drop", "hold"}, Default: "drop",
			Help: "What becomes of a job whose next station is full. \"hold\" keeps it on its server until there is room."},
	}, more)}
}

// readNetwork returns the network that networkParam declares. The solvers validate it.
func readNetwork(c *runtime.Call) (network.Spec, error) {
	s := network.Spec{Hold: c.Text("when_full") == "hold"}
	var names stationNames
	for _, item := range nestedItems("stations", c.List("stations")) {
		station, err := readStation(item)
		if err != nil {
			return s, err
		}
		s.Stations = append(s.Stations, station)
		names = append(names, station.Name)
	}
	classes := c.List("classes")
	if err := c.Reserve(8 * int64(len(names)) * int64(len(names)) * int64(len(classes))); err != nil {
		return s, err
	}
	for _, item := range nestedItems("classes", classes) {
		class, err := names.readClass(item)
		if err != nil {
			return s, err
		}
		s.Classes = append(s.Classes, class)
	}
	return s, c.Context().Err()
}

func readStation(item nested) (s network.Station, err error) {
	m, err := item.asMap("name", "servers", "places", "discipline")
	if err != nil {
		return s, err
	}
	s.Name, err = m.at("name").asText()
	if err != nil || s.Name == "" {
		return s, m.at("name").misfit("the text by which classes name the station")
	}
	servers := m.at("servers")
	text, _ := servers.asText()
	if text == "unlimited" {
		s.Servers = network.Unlimited
	} else if s.Servers, err = servers.asCount(1, 1); err != nil {
		return s, servers.misfit(`a whole number from 1 to 1e9, or "unlimited"`)
	}
	s.Places, err = m.at("places").asCount(1, 0)
	if err != nil {
		return s, err
	}
	discipline, err := m.at("discipline").asText()
	s.Discipline = queue.Discipline(discipline)
	return s, err
}

// stationNames reads what a class says of the stations.
type stationNames []string

func (names stationNames) index(place, name string) (int, error) {
	i := slices.Index(names, name)
	if i < 0 {
		const mostListed = 12
		listed := strings.Join(names[:min(len(names), mostListed)], ", ")
		if len(names) > mostListed {
			listed += ", ..."
		}
		return 0, fmt.Errorf("%s names %q, which is no station; the stations are %s", place, name, cmp.Or(listed, "missing"))
	}
	return i, nil
}

// byStation reads a map whose keys are stations into a list in their order.
func byStation[T any](names stationNames, n nested, read func(nested) (T, error)) ([]T, error) {
	m, err := n.asMap()
	if err != nil {
		return nil, n.misfit("a map with the names of stations as its keys")
	}
	list := make([]T, len(names))
	for _, name := range m.keys() {
		i, err := names.index(n.place, name)
		if err != nil {
			return nil, err
		}
		list[i], err = read(m.at(name))
		if err != nil {
			return nil, err
		}
	}
	return list, nil
}

// readChances reads a map of chances, or the name of the one station that is sure.
func (names stationNames) readChances(n nested) ([]float64, error) {
	name, sure := n.value.(string)
	if sure {
		n.value = map[string]any{name: 1}
	}
	return byStation(names, n, func(chance nested) (float64, error) { return chance.asNumber(bind.Share) })
}

func (names stationNames) readClass(item nested) (c network.Class, err error) {
	m, err := item.asMap("name", "arrivals", "jobs", "think", "service", "enter", "routing")
	if err != nil {
		return c, err
	}
	if err := readPopulation(m, &c); err != nil {
		return c, err
	}
	c.Name, err = m.at("name").asText()
	if err == nil {
		c.Service, err = byStation(names, m.at("service"), nested.asDuration)
	}
	if err == nil && m.at("enter").given() {
		c.Enter, err = names.readChances(m.at("enter"))
	}
	if err == nil && m.at("routing").given() {
		c.Routing, err = byStation(names, m.at("routing"), names.readChances)
	}
	return c, err
}

// readPopulation reads the arrivals of a class, or its jobs and their thinking.
func readPopulation(m nestedMap, c *network.Class) (err error) {
	switch arrivals := m.at("arrivals").value.(type) {
	case nil:
	case dist.Dist:
		c.Gaps = arrivals
	case traffic.Source:
		c.Source = arrivals
	case series.Events:
		c.Events = arrivals
	default:
		return m.at("arrivals").misfit("a dist of gaps, events or a source, such as traffic.poisson({rate: 1})")
	}
	c.Jobs, err = m.at("jobs").asCount(1, 0)
	if err != nil || !m.at("think").given() {
		return err
	}
	mean, err := m.at("think").asNumber(bind.Time)
	if err == nil && mean == 0 {
		return nil
	}
	c.Think, err = m.at("think").asDuration()
	return err
}
