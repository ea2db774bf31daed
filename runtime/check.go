package runtime

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// Check finds mistakes in a script and its imports without running anything:
// what Compile refuses, unknown functions of modules, surplus arguments, unknown
// keys and choices in literals, and ^ used as a power.
func (e *Engine) Check(name string, src []byte) []*Error {
	p, err := e.Compile(name, src)
	var failure *Error
	if errors.As(err, &failure) {
		return []*Error{failure}
	}
	found := slices.Clone(p.code.Doubts)
	for _, use := range p.code.Uses {
		found = append(found, e.checkUse(use)...)
	}
	slices.SortStableFunc(found, func(a, b *source.Error) int { return cmp.Compare(a.Pos, b.Pos) })
	var problems []*Error
	for _, problem := range slices.CompactFunc(found, func(a, b *source.Error) bool { return a.Pos == b.Pos }) {
		problems = append(problems, placed(p.files, problem))
	}
	return problems
}

func (e *Engine) checkUse(use compile.Use) []*source.Error {
	m := e.modules[use.Module]
	if m == nil || len(m.members()) == 0 {
		return nil
	}
	if !slices.Contains(m.members(), use.Member) {
		_, err := (&machine.Record{Module: m.Name, Names: m.members()}).Field(use.Member)
		return []*source.Error{{Pos: use.Pos, Err: err}}
	}
	f := findFunction(m.funcs, use.Member)
	if f == nil || use.Call == nil || use.Call.Ellipsis.IsValid() {
		return nil
	}
	var found []*source.Error
	report := func(pos parser.Pos, err error) {
		if err != nil {
			found = append(found, &source.Error{Pos: pos, Err: fmt.Errorf("%s: %w", f.name, err)})
		}
	}
	report(use.Pos, f.checkCount(len(use.Call.Args)))
	for i, arg := range use.Call.Args[:min(len(use.Call.Args), len(f.params))] {
		checkLiteral(f.params[i], arg, report)
	}
	return found
}

func checkLiteral(p *param, x parser.Expr, report func(parser.Pos, error)) {
	switch x := x.(type) {
	case *parser.StringLit:
		report(x.ValuePos, p.checkChoice(x.Value))
	case *parser.MapLit:
		if p.Keys == nil {
			return
		}
		for _, element := range x.Elements {
			key, err := p.key(element.Key)
			if report(element.KeyPos, err); err == nil {
				checkLiteral(key, element.Value, report)
			}
		}
	}
}

// members lists what the module is known to hold.
func (m *module) members() []string {
	if m.object != nil {
		return m.object().Names
	}
	return functionNames(m.funcs)
}
