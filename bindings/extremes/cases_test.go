//go:build unix

package extremes

import (
	"flag"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/runtime"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the pairs")
	pairs = flag.Int("pairs", 60, "how many times to vary two arguments of a call at once")
)

func modules() []runtime.Module { return slices.Concat(bindings.Core(), files.Modules()) }

// call is an example, taken apart at its call of the function under test.
type call struct {
	before, receiver, name string
	args                   []argument
}

// argument is code, or a map literal.
type argument struct {
	code string
	keys []entry
}

type entry struct{ key, code string }

func (c call) String() string {
	args := make([]string, len(c.args))
	for i, a := range c.args {
		if args[i] = a.code; a.code == "" {
			entries := make([]string, len(a.keys))
			for j, e := range a.keys {
				entries[j] = e.key + ": " + e.code
			}
			args[i] = "{" + strings.Join(entries, ", ") + "}"
		}
	}
	return c.before + c.receiver + "." + c.name + "(" + strings.Join(args, ", ") + ")"
}

// with returns the call with argument i, or a key of it, set to code.
func (c call) with(i int, key, code string) call {
	c.args = slices.Clone(c.args)
	for len(c.args) <= i {
		c.args = append(c.args, argument{})
	}
	if key == "" {
		c.args[i] = argument{code: code}
		return c
	}
	others := slices.DeleteFunc(slices.Clone(c.args[i].keys), func(e entry) bool { return e.key == key })
	c.args[i] = argument{keys: append(others, entry{key, code})}
	return c
}

// parseCall finds the call of name in the last statement of an example.
func parseCall(example, name string) (call, bool) {
	file := parser.NewFileSet().AddFile("", -1, len(example))
	tree, err := parser.NewParser(file, []byte(example), nil).ParseFile()
	if err != nil {
		return call{}, false
	}
	last, ok := tree.Stmts[len(tree.Stmts)-1].(*parser.ExprStmt)
	if !ok {
		return call{}, false
	}
	text := func(n parser.Node) string { return example[file.Offset(n.Pos()):file.Offset(n.End())] }
	for e := last.Expr; ; {
		switch node := e.(type) {
		case *parser.SelectorExpr:
			e = node.Expr
		case *parser.IndexExpr:
			e = node.Expr
		case *parser.BinaryExpr:
			e = node.RHS
		case *parser.CallExpr:
			selector, ok := node.Func.(*parser.SelectorExpr)
			if e = node.Func; !ok && len(node.Args) > 0 {
				e = node.Args[0] // as in print(x.name())
			}
			if !ok || selector.Sel.(*parser.StringLit).Value != name {
				continue
			}
			c := call{before: example[:file.Offset(last.Pos())], receiver: text(selector.Expr), name: name}
			for _, arg := range node.Args {
				c.args = append(c.args, parseArgument(arg, text))
			}
			return c, true
		default:
			return call{}, false
		}
	}
}

func parseArgument(arg parser.Expr, text func(parser.Node) string) argument {
	literal, ok := arg.(*parser.MapLit)
	if !ok {
		return argument{code: strings.ReplaceAll(text(arg), fixtures["noise"], "fixture.noise()")}
	}
	var a argument
	for _, e := range literal.Elements {
		a.keys = append(a.keys, entry{e.Key, text(e.Value)})
	}
	return a
}

// slot is an argument or a key, with the values to try in it.
type slot struct {
	index  int
	key    string
	values []string
	// free slots are set by the example or are a choice, so they rarely clash with the rest.
	free bool
}

func slotsOf(c call, params []runtime.Param) []slot {
	var slots []slot
	for i, p := range params {
		if i > len(c.args) && params[i-1].Keys == nil {
			break
		}
		if p.Keys == nil || p.Kind != "" {
			slots = append(slots, slot{i, "", valuesFor(p), true})
		}
		for _, key := range p.Keys {
			set := i < len(c.args) && slices.ContainsFunc(c.args[i].keys, func(e entry) bool { return e.key == key.Name })
			if key.Name != "seed" {
				slots = append(slots, slot{i, key.Name, valuesFor(key), set || key.Choices != nil})
			}
		}
	}
	return slices.DeleteFunc(slots, func(s slot) bool { return len(s.values) == 0 })
}

// variations changes each slot alone, and then random pairs of them.
func variations(c call, params []runtime.Param) []call {
	var calls []call
	slots := slotsOf(c, params)
	for _, s := range slots {
		for _, v := range s.values {
			calls = append(calls, c.with(s.index, s.key, v))
		}
	}
	if slots = slices.DeleteFunc(slots, func(s slot) bool { return !s.free }); len(slots) < 2 {
		return calls
	}
	r := rand.New(rand.NewPCG(*seed, uint64(len(calls))))
	for range *pairs {
		varied := c
		for _, i := range r.Perm(len(slots))[:2] {
			varied = varied.with(slots[i].index, slots[i].key, slots[i].values[r.IntN(len(slots[i].values))])
		}
		calls = append(calls, varied)
	}
	return calls
}

// starts are further calls to vary, for branches that the examples do not reach.
var starts = map[string][]string{
	"dist.uniform":   {`dist.uniform({mean: 1, sd: 1})`},
	"dist.gamma":     {`dist.gamma({shape: 2, scale: 1})`},
	"dist.pareto":    {`dist.pareto({shape: 2.5, scale: 1})`, `dist.pareto({mean: 1, scv: 1})`},
	"dist.lomax":     {`dist.lomax({shape: 2.5, scale: 1})`},
	"dist.weibull":   {`dist.weibull({shape: 2, scale: 1})`, `dist.weibull({mean: 1, scv: 2})`},
	"dist.lognormal": {`dist.lognormal({mu: 0, sigma: 1})`},
	"queue.solve": {
		`queue.solve({arrivals: dist.exponential({mean: 4}), service: dist.lomax({shape: 2.5, mean: 1})})`,
		`queue.solve({arrivals: dist.exponential({mean: 4}), service: dist.lomax({shape: 2.5, mean: 1}), places: 20})`,
		`queue.solve({arrivals: dist.erlang({shape: 2, mean: 4}), service: dist.exponential({mean: 1}), servers: 3})`,
		`queue.solve({arrivals: traffic.ipp({rate: 1, mean_on: 1, mean_off: 3}), service: dist.erlang({shape: 2, mean: 1})})`,
	},
	"link.overflow": {
		`link.overflow(traffic.markov_fluid({generator: [[-1, 1], [3, -3]], rates: [0, 200]}), {capacity: 110, buffer: 10})`,
		`link.overflow(traffic.ppbp({arrival_rate: 10, burst_rate: 1, shape: 1.5, scale: 1}), {capacity: 40, buffer: 10})`,
		`link.overflow(traffic.ipp({rate: 8, mean_on: 1, mean_off: 3, size: dist.exponential({mean: 1})}), {capacity: 3, buffer: 10})`,
		`link.overflow(fixture.noise(), {capacity: 110, buffer: 10})`,
	},
	"link.capacity": {
		`link.capacity(traffic.ipp({rate: 8, mean_on: 1, mean_off: 3}), {buffer: 10, overflow: 0.001})`,
		`link.capacity(fixture.noise(), {buffer: 10, overflow: 0.01})`,
	},
	"dist.hyperexponential": {`dist.hyperexponential({probabilities: [0.5, 0.5], rates: [1, 2]})`},
	"erlang.ipp":            {`erlang.ipp({load: 12, peakedness: 2.5, second_peakedness: 2, holding_ratio: 0.5})`},
	"access.maximum":        {`access.maximum({protocol: "csma", propagation: 0.1, spacing: dist.exponential({mean: 1})})`},
	"access.stability":      {`access.stability({input: 0.2, retry_delay: 10})`},
	"queue.places": {
		`queue.places({arrivals: dist.exponential({mean: 4}), service: dist.erlang({shape: 2, mean: 1})}, {mean_wait: 0.1})`,
	},
	"fit.auto": {`fit.auto(fixture.noise())`},
	"sim.link": {
		`sim.link(traffic.ipp({rate: 8, mean_on: 1, mean_off: 3}), {capacity: 3, buffer: 10}, {replications: 4, length: 100})`,
		`sim.link(traffic.poisson({rate: 1}), {capacity: 3, buffer: 2, availability: 0.9, frame: 2, finite: true}, ` +
			`{replications: 4, length: 100})`,
	},
}

// allCases returns the code of every case. A case is followed by its probes,
// which are worth running only if it succeeds. It also names the functions
// whose example does not end with a call of them.
func allCases() (cases [][]string, skipped []string) {
	add := func(owner string, f runtime.Func) {
		for _, example := range append([]string{f.Example}, starts[owner+"."+f.Name]...) {
			c, ok := parseCall(example, f.Name)
			if !ok {
				skipped = append(skipped, owner+"."+f.Name)
				continue
			}
			calls := variations(c, f.Params)
			if receivers[owner] != nil && c.receiver != owner {
				calls = append(calls, onAwkward(c, owner, calls)...)
			}
			for _, varied := range calls {
				code := varied.String()
				if cases = append(cases, []string{code}); c.receiver == owner {
					cases[len(cases)-1] = append([]string{code}, wrap(code, probes[owner], "")...)
				}
			}
		}
	}
	for _, m := range modules() {
		for _, f := range m.Funcs {
			if len(f.Params) > 0 && !f.Input {
				add(m.Name, f)
			}
		}
		for _, t := range m.Types {
			for _, f := range t.Methods {
				add(t.Name, f)
			}
		}
	}
	return cases, skipped
}

// onAwkward moves a method's call, and its variations, to each awkward receiver.
func onAwkward(c call, owner string, varied []call) []call {
	var calls []call
	for i, receiver := range receivers[owner] {
		for j, v := range append([]call{c}, varied...) {
			if j == 0 || (i+j)%2 == 0 {
				v.receiver = receiver
				calls = append(calls, v)
			}
		}
	}
	return calls
}
