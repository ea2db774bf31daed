package runtime

import (
	"math"
	"slices"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/numeric"
)

const anyNumber = "[-inf, inf]"

// bareFunctions declares what a formula may call without a prefix.
func bareFunctions() []Func {
	x, y := Param{Name: "x", Range: anyNumber}, Param{Name: "y", Range: anyNumber}
	var all []Func
	for name, fn := range map[string]func(float64) float64{
		"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "round": math.Round, "trunc": math.Trunc,
		"sqrt": math.Sqrt, "cbrt": math.Cbrt, "exp": math.Exp, "exp2": math.Exp2, "expm1": math.Expm1,
		"log": math.Log, "log2": math.Log2, "log10": math.Log10, "log1p": math.Log1p,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
		"erf": math.Erf, "erfc": math.Erfc, "gamma": math.Gamma,
	} {
		all = append(all, Func{Name: name, Params: []Param{x}, Numeric: func(a []float64) (float64, error) { return fn(a[0]), nil }})
	}
	binary := map[string]func(float64, float64) float64{"pow": math.Pow, "atan2": math.Atan2, "hypot": math.Hypot, "mod": math.Mod}
	for name, fn := range binary {
		compute := func(a []float64) (float64, error) { return fn(a[0], a[1]), nil }
		all = append(all, Func{Name: name, Params: []Param{x, y}, Numeric: compute})
	}
	for name, fn := range map[string]func([]float64) float64{"min": slices.Min[[]float64], "max": slices.Max[[]float64]} {
		more := Param{Name: "more", Range: anyNumber, Variadic: true}
		all = append(all, Func{Name: name, Params: []Param{x, y, more}, Numeric: func(a []float64) (float64, error) { return fn(a), nil }})
	}
	return all
}

// formulaNames resolves the names of a formula for both of its compilers.
type formulaNames struct {
	engine      *Engine
	predeclared map[string]tengo.Object
}

func (e *Engine) newFormulaNames() formulaNames {
	names := formulaNames{engine: e, predeclared: map[string]tengo.Object{"pi": &tengo.Float{Value: math.Pi}}}
	for _, decl := range bareFunctions() {
		if f, err := e.newFunction("", decl); err == nil && e.modules[decl.Name] == nil {
			names.predeclared[decl.Name] = f
		}
	}
	return names
}

func (n formulaNames) find(module, name string) tengo.Object {
	if module == "" {
		return n.predeclared[name]
	}
	m := n.engine.modules[module]
	if m == nil || m.object == nil || n.predeclared[module] != nil || machine.Builtins()[module] != nil {
		return nil
	}
	o, _ := m.object().Field(name)
	return o
}

func (n formulaNames) Constant(module, name string) (float64, bool) {
	if x, ok := n.find(module, name).(*tengo.Float); ok {
		return x.Value, true
	}
	return 0, false
}

func (n formulaNames) Function(module, name string, arguments int, site parser.Pos) (fn numeric.Func, pure bool) {
	o := n.find(module, name)
	_, standard := o.(*machine.Builtin)
	if standard && module == "math" && arguments <= 2 {
		o = n.predeclared[name] // the same function, in its quick form
	}
	f, ok := o.(*function)
	if !ok || f.checkCount(arguments) != nil {
		return nil, false
	}
	params := make([]*param, arguments)
	for i := range params {
		params[i] = f.params[min(i, len(f.params)-1)]
		if !params[i].takesOneNumber() || params[i].Keys != nil {
			return nil, false
		}
	}
	if f.decl.Numeric == nil {
		if n.engine.modules[module].Around != nil || slices.ContainsFunc(params, func(p *param) bool { return p.Variadic }) {
			return nil, false
		}
		return f.directCall(params, site), false
	}
	if arguments < len(f.params) && !f.params[arguments].Variadic && f.params[arguments].Keys == nil {
		return nil, false // defaults are the VM's business
	}
	return func(_ any, args []float64) (float64, bool) {
		if !accepts(params, args) {
			return 0, false
		}
		y, err := f.decl.Numeric(args)
		return y, err == nil && !math.IsNaN(y)
	}, true
}

// accepts reports whether each number suits its parameter.
func accepts(params []*param, args []float64) bool {
	for i, p := range params {
		x := args[i]
		if !p.bounds.holds(x) || p.kinds[0] == Integer && !whole(x) {
			return false
		}
	}
	return true
}
