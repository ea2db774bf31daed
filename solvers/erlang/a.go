package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
)

// abandoning solves Erlang A (Palm 1946; Baccelli and Hebuterne 1981).
//
// Measure time u in mean patiences, and let x and y
// be the services and arrivals in one. The wait V that a caller with endless
// patience would have has a density proportional to exp(y(1 - e^-u) - xu), and
// a real caller outlasts it with probability e^-u. Integrals of that density
// stay accurate for long patience, where the incomplete gamma forms cancel.
func (c Center) abandoning(servers float64) (Waiting, error) {
	load, ratio := c.load(), c.Patience/c.ServiceTime
	if err := check.Closed("patience / service_time", ratio, 1e-100, 1e100); err != nil {
		return Waiting{}, err
	}
	x, y := servers*ratio, load*ratio
	if x < 1e-200 {
		return c.unattended(), nil
	}
	// In s = u - peak, the density falls with the spare servers, and bends with the lesser rate.
	lesser, spare := min(x, y), max(servers-load, 0)*ratio
	peak := max(logs.Ratio(load, servers), 0)
	v := hump{
		log:   func(s float64) float64 { return -spare*s - lesser*expm1mx(-s) },
		from:  -peak,
		width: min(1/(spare+math.Sqrt(lesser)), 1),
	}
	mass, err := v.mass(v.from)
	if err != nil {
		return Waiting{}, err
	}
	gone, err := v.integral(func(s float64) float64 { return -math.Expm1(-(peak + s)) }, v.from)
	if err != nil {
		return Waiting{}, err
	}
	// Relative to the state with every server busy and no queue, the states
	// with a free server weigh (1-B)/B, and the others x times the integral.
	logBusy := math.Log(x) + math.Log(mass) + x*expm1mx(peak)
	logOddsOfWaiting := logBusy - offer(servers, load).logOdds

	w := Waiting{Load: load, WaitProbability: logs.Logistic(logOddsOfWaiting)}
	w.Abandonment = w.WaitProbability * min(gone/mass, 1)
	w.MeanWait = w.Abandonment * c.Patience
	w.MeanQueue = w.MeanWait * c.ArrivalRate
	// The load answered at once plus that answered after a wait: 1 - Abandonment
	// would cancel in overload.
	answered, err := v.integral(func(s float64) float64 { return math.Exp(-s) }, v.from)
	if err != nil {
		return Waiting{}, err
	}
	atOnce := logs.Logistic(-logOddsOfWaiting) * load / servers
	afterWaiting := w.WaitProbability * answered / mass * min(load/servers, 1)
	w.Occupancy = min(atOnce+afterWaiting, 1)
	w.waiting = func(t float64) (float64, error) {
		u := t / c.Patience
		later, err := v.mass(u - peak)
		return math.Exp(-u) * later / mass, err
	}
	w.unanswered = func(t float64) (float64, error) {
		late, err := v.integral(func(s float64) float64 { return math.Exp(-(peak + s)) }, t/c.Patience-peak)
		return (gone + late) / mass, err
	}
	return w, nil
}

// unattended is Erlang A without servers: everybody waits until giving up.
func (c Center) unattended() Waiting {
	return Waiting{
		Load: c.load(), WaitProbability: 1, Abandonment: 1, Occupancy: 1,
		MeanWait: c.Patience, MeanQueue: c.Patience * c.ArrivalRate,
		waiting:    func(t float64) (float64, error) { return math.Exp(-t / c.Patience), nil },
		unanswered: func(float64) (float64, error) { return 1, nil },
	}
}
