package runtime

import (
	"fmt"
	"slices"
	"strings"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// finisher returns the function that turns what a module written in Tengo exports
// into a module like the others, or nil if the module declares no functions.
func (m *module) finisher() tengo.Object {
	if len(m.funcs) == 0 {
		return nil
	}
	return machine.NewBuiltin(m.Name, 1, 1, func(t *machine.Thread, args []tengo.Object) (tengo.Object, error) {
		names, values, _ := machine.Entries(args[0])
		r := &machine.Record{Module: m.Name, Names: names, Values: slices.Clone(values)}
		for _, f := range m.funcs {
			i := slices.Index(names, f.decl.Name)
			if i < 0 || !values[i].CanCall() {
				return nil, fmt.Errorf("the module declares the function %s, but does not export it", f.decl.Name)
			}
			declared := *f
			declared.body = values[i]
			r.Values[i] = &declared
		}
		return t.Keep(r)
	})
}

// Body implements machine.Wrapper.
func (f *function) Body() tengo.Object { return f.body }

// runBody calls a function written in Tengo with the arguments as they were given.
func (c *Call) runBody(args []tengo.Object) (tengo.Object, error) {
	defer c.run().enterModule(c.site)()
	return c.thread.Call(c.site, c.fn.body, slices.Clone(args))
}

// enterModule makes site the place of the warnings that arise inside a module
// written in Tengo, until leave is called.
func (r *run) enterModule(site parser.Pos) (leave func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	outer := r.caller
	if !r.over && !r.inModule(r.files.Name(site)) {
		r.caller = site
	}
	return func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.caller = outer
	}
}

func moduleFile(name string) string { return "<" + name + ">" }

// inModule reports whether a file is the source of one of the engine's modules.
func (r *run) inModule(file string) bool {
	m := r.engine.modules[strings.Trim(file, "<>")]
	return m != nil && m.Source != "" && file == moduleFile(m.Name)
}
