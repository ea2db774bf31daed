package runtime

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// Check finds the mistakes in a script and its imports without running anything: all
// that Compile refuses, ^ used as a power, and in calls of modules an unknown function,
// a surplus or missing argument or key, and a literal that its parameter refuses.
func (e *Engine) Check(name string, src []byte) []*Error {
	files := &source.Set{}
	notes, found := compile.Check(e.config(files, nil), name, src)
	found = append(found, notes.Doubts...)
	for _, use := range notes.Uses {
		found = append(found, e.checkUse(use)...)
		found = append(found, e.checkValues(use)...)
	}
	problems := make([]*Error, len(found))
	for i, mistake := range found {
		problems[i] = placed(files, mistake)
	}
	fileOrder := func(p *Error) int {
		return slices.IndexFunc(files.Files(), func(f *source.File) bool { return f.Name == p.File })
	}
	slices.SortStableFunc(problems, func(a, b *Error) int {
		return cmp.Or(cmp.Compare(fileOrder(a), fileOrder(b)), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	problems = slices.CompactFunc(problems, func(a, b *Error) bool { return a.Position == b.Position && a.Message == b.Message })
	return append([]*Error(nil), problems...)
}

// checkUse finds the names that a use of a module has wrong, and surplus arguments.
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
			report(element.KeyPos, err)
			if err == nil {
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
