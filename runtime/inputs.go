package runtime

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
	"github.com/tscript/tscript/runtime/internal/suggest"
)

// Input is a value that a script asks its host for.
type Input struct {
	Name    string
	Default string // as script code
	Help    string
}

// inputs are the values of one run, and the names that the script has asked for.
type inputs struct {
	values map[string]any

	mu    sync.Mutex
	asked []string
}

func (in *inputs) read(name string) (any, bool) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if !slices.Contains(in.asked, name) {
		in.asked = append(in.asked, name)
	}
	v, ok := in.values[name]
	return v, ok
}

// check returns an error for a value whose name is neither declared nor asked for.
func (in *inputs) check(declared []Input) error {
	in.mu.Lock()
	defer in.mu.Unlock()
	known := slices.Clone(in.asked)
	for _, input := range declared {
		known = append(known, input.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(in.values)) {
		if !slices.Contains(known, name) {
			return source.Mark(fmt.Errorf("the script has no parameter %q%s", name, suggest.Hint(name, known)), ErrInput)
		}
	}
	return nil
}

// findInputs lists the inputs that code declares by name, and reports whether
// that is certain to be all of them.
func (e *Engine) findInputs(code *compile.Code) (found []Input, complete bool) {
	complete = true
	for _, use := range code.Uses {
		m := e.modules[use.Module]
		if m == nil {
			continue
		}
		f := findFunction(m.funcs, use.Member)
		if f == nil || !f.decl.Input {
			continue
		}
		input, ok := declaredInput(use.Call)
		complete = complete && ok
		if ok && !slices.ContainsFunc(found, func(i Input) bool { return i.Name == input.Name }) {
			found = append(found, input)
		}
	}
	return found, complete && len(found) > 0
}

func declaredInput(call *parser.CallExpr) (input Input, ok bool) {
	if call == nil || len(call.Args) == 0 {
		return input, false
	}
	if len(call.Args) > 1 {
		input.Default = call.Args[1].String()
		if unary, ok := call.Args[1].(*parser.UnaryExpr); ok {
			input.Default = unary.Token.String() + unary.Expr.String()
		}
	}
	if len(call.Args) > 2 {
		input.Help, _ = literalText(call.Args[2])
	}
	input.Name, ok = literalText(call.Args[0])
	return input, ok
}

// literalText returns the text of a string literal, or of a sum of them.
func literalText(x parser.Expr) (string, bool) {
	switch x := x.(type) {
	case *parser.StringLit:
		return x.Value, true
	case *parser.BinaryExpr:
		head, okHead := literalText(x.LHS)
		tail, okTail := literalText(x.RHS)
		return head + tail, okHead && okTail
	}
	return "", false
}

// checkDepth refuses an input that contains itself, on which a module that prints
// or compares it would overflow Go's stack.
func (in *inputs) checkDepth() error {
	for name, v := range in.values {
		if tooDeep(reflect.ValueOf(v), 0) {
			return fmt.Errorf("%w: %s: %w", ErrInput, name, machine.ErrDeep)
		}
	}
	return nil
}

func tooDeep(v reflect.Value, depth int) bool {
	switch v.Kind() { //nolint:exhaustive // no other kind nests in a script
	case reflect.Interface:
		return tooDeep(v.Elem(), depth)
	case reflect.Map, reflect.Slice:
		if v.Type().Elem().Kind() <= reflect.Complex128 {
			return false
		}
		for _, element := range v.Seq2() {
			if depth >= machine.MaxDepth || tooDeep(element, depth+1) {
				return true
			}
		}
	}
	return false
}
