package bindings

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/markov"
)

// markovChain is a chain with the states that a script knows it by.
type markovChain struct {
	*markov.Chain
	// keys holds the states in the solver's order, which begins with the start.
	keys   []stateKey
	shapes stateShapes
	known  fractions
	// sorted lists the solver's states in the script's order.
	sorted     func() []int32
	fromMatrix bool
	steady     atomic.Pointer[[]float64]
}

func markovModule() runtime.Module {
	return runtime.Module{
		Name:  "markov",
		Help:  "Continuous-time Markov chains of your own: the steady state, the law at a time, and the time until a state without moves.",
		Types: []runtime.Type{markovChainType()},
		Funcs: []runtime.Func{{
			Name: "chain",
			Help: "Returns a chain, from a matrix of rates or from a function that lists the moves out of each state. " +
				"A state is a number, or a list or map of numbers, and a rate of 0 is no move.",
			Example: `markov.chain({start: 0, moves: func(n) { return [[n + 1, n < 50 ? 0.9 : 0], [n - 1, n > 0 ? 1 : 0]] }})`,
			Params: []runtime.Param{{Name: "chain", Help: "Either `rates`, or `start` with `moves`.", Keys: []runtime.Param{
				{Name: "rates", Kind: runtime.Matrix, Optional: true,
					Help: "The rate from each state to each other. States count from 0, and the diagonal is ignored."},
				{Name: "start", Kind: runtime.Any, Optional: true, Help: "The first state. The chain has those that it leads to."},
				{Name: "moves", Kind: runtime.Callable, Optional: true, Help: "Takes a state, and returns a list of `[state, rate]` pairs."},
				{Name: "max_states", Kind: runtime.Integer, Range: "[1, 1e9]", Single: true, Default: 2_000_000,
					Help: "The most states to list. Giving it also turns off the guess that a chain has no end."},
			}}},
			Returns: "chain",
			Run:     newMarkovChain,
		}},
	}
}

func newMarkovChain(c *runtime.Call) (any, error) {
	if c.Has("rates") == c.Has("moves") || c.Has("moves") != c.Has("start") {
		return nil, errors.New("the chain needs either rates, or start with moves")
	}
	chain := &markovChain{fromMatrix: c.Has("rates")}
	var err error
	if chain.fromMatrix {
		err = chain.readMatrix(runtime.Arg[[][]float64](c, "rates"))
	} else {
		err = chain.explore(c)
	}
	chain.sorted = sync.OnceValue(func() []int32 {
		order := make([]int32, len(chain.keys))
		for i := range order {
			order[i] = int32(i)
		}
		slices.SortFunc(order, func(i, j int32) int { return cmp.Compare(chain.keys[i], chain.keys[j]) })
		return order
	})
	return chain, err
}

func (m *markovChain) readMatrix(rates [][]float64) (err error) {
	b := markov.NewBuilder()
	for i, row := range rates {
		if len(row) != len(rates) {
			return fmt.Errorf("rates has %d rows of %d values; it must be square", len(rates), len(row))
		}
		for j, rate := range row {
			b.Move(j, rate)
		}
		b.EndState()
		m.keys = append(m.keys, stateKey(appendSorting([]byte{numberShape}, float64(i))))
	}
	m.Chain, err = b.Chain()
	return err
}

func (m *markovChain) explore(c *runtime.Call) (err error) {
	e := explorer{rule: runtime.Arg[*runtime.Function](c, "moves"), most: c.Int("max_states"), chosen: c.Has("max_states")}
	e.known = fractions{}
	if e.start, err = e.shapes.key(c.Value("start")); err != nil {
		return fmt.Errorf("start: %w", err)
	}
	m.Chain, m.keys, err = e.explore(bind.Context(c))
	m.shapes, m.known = e.shapes, e.known
	return err
}

func markovChainType() runtime.Type {
	const example = `markov.chain({rates: [[0, 0.002, 0], [0.25, 0, 0.001], [0, 0.5, 0]]})`
	from := runtime.Param{Name: "from", Help: "Where the chain begins.", Keys: []runtime.Param{{
		Name: "start", Kind: runtime.Any, Optional: true,
		Help: "A state, or for a chain from a matrix also a list of probabilities. Without it, the chain's own start, or state 0.",
	}}}
	return runtime.Type{
		Name: "chain",
		Help: "A Markov chain. `size` counts its states, and `states` lists them in rising order. " +
			"Every list of probabilities is in that order.",
		Holds: runtime.Is[*markovChain],
		Text: func(v any) string {
			return fmt.Sprintf("a Markov chain of %d states and %d moves", v.(*markovChain).Len(), v.(*markovChain).Moves())
		},
		Fields: func(v any) runtime.Record {
			m := v.(*markovChain)
			return runtime.Record{{Name: "size", Value: m.Len()}, {Name: "states", Value: m.states}}
		},
		Bytes: func(v any) int64 {
			m := v.(*markovChain)
			return 12*int64(m.Moves()) + int64(m.Len())*int64(48+len(m.keys[m.Len()-1])) + 64*int64(len(m.known))
		},
		Methods: []runtime.Func{{
			Name:    "steady",
			Help:    "Returns the long-run share of the time in each state.",
			Example: example + `.steady()`,
			Returns: "vec",
			Run: func(c *runtime.Call) (any, error) {
				m := bind.Self[*markovChain](c)
				law, err := m.stationary(c)
				return m.inOrder(law), err
			},
		}, {
			Name:    "mean",
			Help:    "Returns the long-run mean of a function of the state. If it gives true or false, that is a probability.",
			Example: example + `.mean(func(down) { return down < 2 })`,
			Params:  []runtime.Param{{Name: "fn", Kind: runtime.Callable, Help: "Takes a state, and returns a number, true or false."}},
			Returns: runtime.Number,
			Run:     markovMean,
		}, {
			Name:    "transient",
			Help:    "Returns the chance of each state at a time.",
			Example: example + `.transient(10, {start: 2})`,
			Params:  []runtime.Param{{Name: "t", Range: bind.NonNegative, Single: true, Help: "The time since the start."}, from},
			Returns: "vec",
			Run: func(c *runtime.Call) (any, error) {
				m := bind.Self[*markovChain](c)
				start, err := m.startLaw(c)
				if err != nil {
					return nil, err
				}
				law, err := m.At(bind.Context(c), start, c.Float("t"))
				return m.inOrder(law), err
			},
		}, {
			Name: "absorption",
			Help: "Follows the chain until it comes to a state without moves. The fields are the `mean` time until then, " +
				"the `probabilities` of ending in each state, and the mean `times` spent in each state before.",
			Example: `markov.chain({rates: [[0, 0.002, 0], [0.25, 0, 0.001], [0, 0, 0]]}).absorption({start: 0}).mean`,
			Params:  []runtime.Param{from},
			Returns: runtime.Map,
			Run:     markovAbsorption,
		}},
	}
}

func (m *markovChain) states() any {
	states := make([]any, m.Len())
	for place, i := range m.sorted() {
		states[place] = m.shapes.value(m.keys[i])
	}
	return states
}

// inOrder returns a value for each state in the script's order, or nil for nil.
func (m *markovChain) inOrder(values []float64) []float64 {
	if values == nil {
		return nil
	}
	ordered := make([]float64, len(values))
	for place, i := range m.sorted() {
		ordered[place] = values[i]
	}
	return ordered
}

// stationary returns the stationary law, which is solved once.
func (m *markovChain) stationary(c *runtime.Call) ([]float64, error) {
	if law := m.steady.Load(); law != nil {
		return *law, nil
	}
	law, err := m.Stationary(bind.Context(c))
	var split markov.SplitError
	if errors.As(err, &split) {
		return nil, fmt.Errorf("the chain has no single steady state: the states %s and %s cannot reach each other; "+
			"absorption or transient tells where it goes from a start", m.shapes.text(m.keys[split.First]), m.shapes.text(m.keys[split.Second]))
	}
	if err == nil {
		m.steady.Store(&law)
	}
	return law, err
}

func markovMean(c *runtime.Call) (any, error) {
	m, f := bind.Self[*markovChain](c), runtime.Arg[*runtime.Function](c, "fn")
	law, err := m.stationary(c)
	if err != nil {
		return nil, err
	}
	var mean float64
	for i, p := range law {
		if p == 0 {
			continue
		}
		value, err := f.Call(m.shapes.value(m.keys[i]))
		if err != nil {
			return nil, err
		}
		x, isNumber := asNumber(value)
		holds, isBool := value.(bool)
		if holds {
			x = 1
		}
		if !isBool && (!isNumber || math.IsNaN(x) || math.IsInf(x, 0)) {
			return nil, fmt.Errorf("fn(%s) must return a finite number, true or false", m.shapes.text(m.keys[i]))
		}
		mean += p * x
	}
	return mean, nil
}

func markovAbsorption(c *runtime.Call) (any, error) {
	m := bind.Self[*markovChain](c)
	start, err := m.startLaw(c)
	if err != nil {
		return nil, err
	}
	a, err := m.Absorption(bind.Context(c), start)
	var trap markov.TrapError
	if errors.As(err, &trap) {
		state := m.shapes.text(m.keys[trap.State])
		return nil, fmt.Errorf("the chain may never end: from the state %s it cannot come to one without moves", state)
	}
	return runtime.Record{
		{Name: "mean", Value: a.Mean}, {Name: "probabilities", Value: m.inOrder(a.Chances)}, {Name: "times", Value: m.inOrder(a.Times)},
	}, err
}

// startLaw reads the key start as a law over the solver's states.
func (m *markovChain) startLaw(c *runtime.Call) ([]float64, error) {
	law := make([]float64, m.Len())
	if !c.Has("start") {
		law[0] = 1
		return law, nil
	}
	shapes := slices.Clone(m.shapes)
	if chances, isList := asNumbers(c.Value("start")); isList && m.fromMatrix {
		if len(chances) != len(law) || !(slices.Min(chances) >= 0 && math.Abs(floats.Sum(chances)-1) <= 1e-5) {
			return nil, fmt.Errorf("start must be a state, or %d probabilities that sum to 1", len(law))
		}
		return floats.ScaleTo(law, 1/floats.Sum(chances), chances), nil
	}
	key, err := shapes.key(c.Value("start"))
	if err != nil {
		return nil, fmt.Errorf("start: %w", err)
	}
	i := slices.Index(m.keys, key)
	if i < 0 && !m.fromMatrix {
		i = slices.Index(m.keys, m.known.clone().settle(key, ""))
	}
	if i < 0 {
		return nil, fmt.Errorf("start is %s, which is not among the chain's %d states", shapes.text(key), len(law))
	}
	law[i] = 1
	return law, nil
}

// asNumbers returns a vec, or a list that holds only numbers.
func asNumbers(v any) ([]float64, bool) {
	if numbers, ok := v.([]float64); ok {
		return numbers, true
	}
	list, ok := v.([]any)
	numbers := make([]float64, len(list))
	for i := 0; i < len(list) && ok; i++ {
		numbers[i], ok = asNumber(list[i])
	}
	return numbers, ok
}
