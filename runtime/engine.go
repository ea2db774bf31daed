package runtime

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	goruntime "runtime"
	"slices"
	"sync"
	"time"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
	"github.com/tscript/tscript/runtime/internal/suggest"
)

// Options configure an engine. The zero value gives Tengo's standard modules,
// less those that reach outside, under the default limits.
type Options struct {
	// Modules are offered besides Tengo's. Those of one name are merged.
	Modules []Module
	Limits  Limits
	// System adds Tengo's modules os and times: files, processes and the clock.
	System bool
	// Read hears of each file that the module os is about to read, with the run's
	// context. Its error fails the script.
	Read func(ctx context.Context, path string) error
	// Import loads a script that the file from imports, and returns its name
	// for messages and for its own imports. Nil allows only modules.
	Import func(from, name string) (file string, source []byte, err error)
	// Output receives what scripts print. Nil discards it.
	Output io.Writer
	// Terminal tells values such as figures how to print. It is asked each time.
	Terminal func() Terminal
	// Warn receives each warning as it arises, from the goroutines of any run.
	Warn func(Warning)
	// Note receives each remark on how a result was found, likewise.
	Note func(Note)
	// Progress receives the finished share of a long task, likewise.
	Progress func(task string, share float64)
	// Workers caps the cores that one run uses. Zero means all.
	Workers int
}

// Limits bound each compilation and each run. A zero field takes its default,
// and a negative Memory or Time means no limit.
type Limits struct {
	// Source is the size of a script with its imports: 256 KiB by default.
	Source int
	// Nesting is the depth of brackets: 200 by default, and at most 2,000.
	Nesting int
	// Memory is the bytes that a run's values hold at once: 256 MiB by default.
	Memory int64
	// Time is the duration of a run: 10 seconds by default.
	Time time.Duration
}

const maxNesting = 2000

func (l Limits) withDefaults() (Limits, error) {
	l = Limits{cmp.Or(l.Source, 256<<10), cmp.Or(l.Nesting, 200), cmp.Or(l.Memory, 256<<20), cmp.Or(l.Time, 10*time.Second)}
	if l.Memory < 0 {
		l.Memory = math.MaxInt64 >> 8
	}
	if l.Source < 0 || l.Nesting < 0 || l.Nesting > maxNesting {
		return l, fmt.Errorf("the limit on source size must be positive, and that on nesting from 1 to %d", maxNesting)
	}
	return l, nil
}

// Engine compiles scripts against a set of modules. It is safe for concurrent
// use, and shares no state with another engine.
type Engine struct {
	options  Options
	names    []string // of all modules, sorted
	modules  map[string]*module
	types    []*valueType
	gather   func(params []string, values [][]float64, results []any) (any, error)
	quantity func(p Param, text string) (float64, error)
	around   []func(context.Context, func() error) error
	output   lockedWriter

	formulaNames func() formulaNames
}

// module is a declaration made ready for scripts.
type module struct {
	Module
	funcs  []*function
	object func() *machine.Record // nil for a module written in Tengo
}

// New returns an engine, or an error for a faulty declaration or limit.
func New(options Options) (*Engine, error) {
	var err error
	if options.Limits, err = options.Limits.withDefaults(); err != nil {
		return nil, err
	}
	if options.Workers <= 0 {
		options.Workers = goruntime.GOMAXPROCS(0)
	}
	e := &Engine{options: options, modules: map[string]*module{}, output: lockedWriter{w: options.Output}}
	for _, m := range options.Modules {
		if err := e.addModule(m); err != nil {
			return nil, fmt.Errorf("module %q: %w", m.Name, err)
		}
	}
	if err := e.addTypes(options.Modules); err != nil {
		return nil, err
	}
	e.addStandard()
	e.formulaNames = sync.OnceValue(e.newFormulaNames)
	e.names = slices.Sorted(maps.Keys(e.modules))
	return e, nil
}

func (e *Engine) addModule(decl Module) error {
	if !isIdentifier(decl.Name) {
		return errors.New("the name must be an identifier")
	}
	m := e.modules[decl.Name]
	if m == nil {
		m = &module{Module: decl}
		if decl.Source == "" {
			m.object = sync.OnceValue(m.record)
		}
		e.modules[decl.Name] = m
	} else if decl.Source != "" || m.Source != "" {
		return errors.New("a module written in Tengo cannot be merged with another")
	}
	if decl.Around != nil {
		m.Around, e.around = decl.Around, append(e.around, decl.Around)
	}
	e.addConventions(decl)
	earlier := len(m.funcs)
	var err error
	if m.funcs, err = e.addFuncs(m.funcs, decl.Name, decl.Funcs, decl.Source == ""); err != nil {
		return err
	}
	for _, f := range m.funcs[earlier:] {
		f.host = !decl.Pure
	}
	return nil
}

// addConventions takes what one module supplies for the whole engine.
func (e *Engine) addConventions(decl Module) {
	switch {
	case decl.Gather != nil:
		e.gather = decl.Gather
	case decl.Collect != nil:
		e.gather = func(params []string, values [][]float64, results []any) (any, error) {
			return decl.Collect(params[0], values[0], results)
		}
	}
	if decl.Quantity != nil {
		e.quantity = decl.Quantity
	}
}

func (e *Engine) addFuncs(to []*function, owner string, decls []Func, native bool) ([]*function, error) {
	for _, decl := range decls {
		f, err := e.newFunction(owner, decl)
		switch {
		case err != nil:
		case findFunction(to, decl.Name) != nil:
			err = errors.New("it is declared twice")
		case native && decl.Run == nil && decl.Numeric == nil:
			err = errors.New("it has no Run")
		}
		if err != nil {
			return nil, fmt.Errorf("function %q: %w", decl.Name, err)
		}
		to = append(to, f)
	}
	return to, nil
}

func (m *module) record() *machine.Record {
	r := &machine.Record{Module: m.Name}
	for _, f := range m.funcs {
		r.Names, r.Values = append(r.Names, f.decl.Name), append(r.Values, f)
	}
	return r
}

// addStandard adds those of Tengo's modules whose names are still free.
func (e *Engine) addStandard() {
	add := func(name string, m *module) {
		if e.modules[name] == nil {
			m.Name, m.Help = name, "Tengo's standard module."
			e.modules[name] = m
		}
	}
	for _, name := range machine.StandardNames(e.options.System) {
		add(name, &module{object: sync.OnceValue(func() *machine.Record { return machine.Standard(name).Announcing(e.options.Read) })})
	}
	add("enum", &module{Module: Module{Source: machine.EnumSource()}})
}

func (e *Engine) importModule(from, name string) (compile.Module, error) {
	m := e.modules[name]
	if m != nil {
		if m.object != nil {
			return compile.Module{Object: m.object()}, nil
		}
		return compile.Module{File: moduleFile(name), Source: []byte(m.Source), Finish: m.finisher()}, nil
	}
	unknown := fmt.Sprintf("unknown module %q", name)
	if slices.Contains(machine.StandardNames(true), name) {
		return compile.Module{}, fmt.Errorf("module %q reaches outside the script, and this host does not offer it", name)
	}
	if e.options.Import == nil {
		return compile.Module{}, errors.New(unknown + suggest.Hint(name, e.names))
	}
	file, text, err := e.options.Import(from, name)
	if err != nil {
		near := suggest.Nearest(name, e.names)
		if near != "" && isIdentifier(name) {
			return compile.Module{}, fmt.Errorf("%s; did you mean %q?", unknown, near)
		}
		return compile.Module{}, fmt.Errorf("%s: %w", unknown, err)
	}
	return compile.Module{File: file, Source: text}, nil
}

func (e *Engine) config(files *source.Set, predeclared map[string]tengo.Object) compile.Config {
	limits := source.Limits{Bytes: e.options.Limits.Source, Nesting: e.options.Limits.Nesting}
	return compile.Config{Files: files, Limits: limits, Import: e.importModule, Modules: e.names, Predeclared: predeclared}
}

// lockedWriter lets concurrent runs share an output.
type lockedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(p []byte) (int, error) {
	if l.w == nil {
		return len(p), nil
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(p)
}
