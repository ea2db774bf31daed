package runtime

import (
	"context"
	"io"
	"slices"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// Program is a compiled script. It may be run from many goroutines at once, and
// no run sees another's state.
type Program struct {
	engine    *Engine
	files     *source.Set
	code      *compile.Code
	inputs    []Input
	allInputs bool // inputs is known to be complete
}

// Result is what a run gives back.
type Result struct {
	// Exports is the value of the script's export statement, or nil. A map is a
	// map[string]any; the package comment lists the other types.
	Exports  any
	Warnings []Warning
}

// Compile compiles a script and those it imports. The name appears in messages.
// The source may be UTF-8 or UTF-16, with any line endings.
func (e *Engine) Compile(name string, src []byte) (*Program, error) {
	p := &Program{engine: e, files: &source.Set{}}
	var err error
	if p.code, err = compile.Compile(e.config(p.files, nil), compile.State{}, name, src); err != nil {
		return nil, placed(p.files, err)
	}
	p.inputs, p.allInputs = e.findInputs(p.code)
	return p, nil
}

// Inputs lists the inputs that the script declares with a literal name.
func (p *Program) Inputs() []Input { return slices.Clone(p.inputs) }

// Source is the text of one script.
type Source struct {
	Name, Text string
}

// Sources returns the script and then those that it imports.
func (p *Program) Sources() []Source {
	var all []Source
	for _, f := range p.files.Files() {
		all = append(all, Source{f.Name, f.Text})
	}
	return all
}

// Run runs the script. An input that the script does not ask for is an error.
// The inputs must not change during the run. On failure the error is an [*Error],
// and the result holds the warnings so far.
func (p *Program) Run(ctx context.Context, inputs map[string]any, options ...RunOption) (Result, error) {
	o := p.engine.runOptions(options)
	r := p.engine.newRun(p.files, o.output)
	r.inputs.values = inputs
	if err := r.inputs.checkDepth(); err != nil {
		return Result{}, placed(p.files, err)
	}
	if p.allInputs {
		if err := r.inputs.check(p.inputs); err != nil {
			return Result{}, placed(p.files, err)
		}
	}
	r.warnAll(p.code.Doubts)

	var exports any
	t := machine.NewThread(p.code.Constants, nil, p.code.Slots())
	_, err := r.execute(ctx, t, machine.NewRandom(o.seed), func() error {
		exported, err := t.Main(p.code.Main)
		if err == nil {
			err = r.inputs.check(p.inputs)
		}
		if err == nil {
			exports, err = deliver(bridge{engine: p.engine, thread: t}, exported, o.json)
		}
		return err
	})
	if err != nil {
		return Result{Warnings: r.warningsSoFar()}, err
	}
	return Result{Exports: exports, Warnings: r.warningsSoFar()}, nil
}

// deliver converts a script's result, which may be nil, and writes its JSON.
func deliver(b bridge, result tengo.Object, json io.Writer) (any, error) {
	if result == nil {
		result = tengo.UndefinedValue
	}
	if json != nil {
		text, err := b.thread.JSON(result)
		if err == nil {
			_, err = io.WriteString(json, text+"\n")
		}
		if err != nil {
			return nil, err
		}
	}
	return b.toGo(result)
}
