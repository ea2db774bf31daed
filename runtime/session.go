package runtime

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// last is the variable that keeps the value of the latest expression.
const last = "_"

// Session evaluates inputs one after another, as a prompt does. Every module is
// there without an import, := may declare a name again, and help is built in.
// The limit on time holds for each input, and that on memory for all together.
//
// A session is for one goroutine at a time.
type Session struct {
	engine  *Engine
	options runOptions
	config  compile.Config
	memory  *machine.Meter
	resume  func() // ends the time between two inputs, whose memory is the host's

	state    compile.State
	globals  []tengo.Object
	random   machine.Random
	history  []entry   // the inputs that worked
	warnings []Warning // and theirs
}

// Reply is what an input gives back.
type Reply struct {
	// Value is that of the input's last expression, or nil.
	Value any
	// Text is the value as a prompt shows it, or "" if there is none.
	Text     string
	Warnings []Warning
}

// NewSession starts a session.
func (e *Engine) NewSession(options ...RunOption) *Session {
	help := machine.NewBuiltin("help", 0, 1, func(t *machine.Thread, args []tengo.Object) (tengo.Object, error) {
		text, err := e.helpOn(append(args, &tengo.String{})[0])
		if err == nil {
			_, err = io.WriteString(t.Output, text+"\n")
		}
		return nil, err
	})
	s := &Session{engine: e, options: e.runOptions(options), memory: machine.NewMeter(e.options.Limits.Memory)}
	s.config = e.config(&source.Set{}, map[string]tengo.Object{"help": help})
	s.config.Interactive = true
	s.resume = s.memory.Excuse()
	s.state.Globals = []string{last}
	s.random = machine.NewRandom(s.options.seed)
	return s
}

// Eval runs one input; the name appears in messages and anchors its imports.
// After an error of any kind the session is as it was before. The error is an
// [*Error], and matches [ErrIncomplete] if the input should go on.
func (s *Session) Eval(ctx context.Context, name, input string) (Reply, error) {
	code, err := compile.Compile(s.config, s.state, name, []byte(input))
	if err != nil {
		failure := placed(s.config.Files, err)
		if errors.Is(err, ErrIncomplete) {
			s.config.Files.DropLast() // a long paste arrives many times over
		}
		return Reply{}, failure
	}
	r := s.engine.newRun(s.config.Files, s.options.output)
	r.memory, r.earlier = s.memory, s.warnings
	r.warnAll(slices.Concat(code.Doubts, code.Hidden))

	s.resume()
	defer func() { s.resume = s.memory.Excuse() }()
	restore := machine.Reachable(s.globals...).Snapshot()
	t := machine.NewThread(code.Constants, s.globals, code.Slots())
	var reply Reply
	var valued bool
	_, err = r.execute(ctx, t, s.random, func() error {
		result, err := t.Main(code.Main)
		if err != nil {
			return err
		}
		valued = result != nil && result != tengo.UndefinedValue
		if valued {
			t.Globals[machine.NumHooks] = result
			if reply.Text, err = t.Echo(result); err != nil {
				return err
			}
		}
		reply.Value, err = deliver(bridge{engine: s.engine, thread: t}, result, s.options.json)
		return err
	})
	if err != nil {
		restore()
		if failure := (*Error)(nil); errors.As(err, &failure) && failure.Line == 0 {
			failure.File = name // not the session's first
		}
		return Reply{Warnings: r.warningsSoFar()}, err
	}
	s.state, s.globals, s.random = code.State, t.Globals[:code.Slots()], t.Random
	s.history = append(s.history, entry{code, valued})
	reply.Warnings = r.warningsSoFar()
	s.warnings = append(s.warnings, reply.Warnings...)
	return reply, nil
}

// Variable describes one of a session's variables.
type Variable struct {
	Name, Type string
	// Text is the first line of the value as it prints, cut if long.
	Text string
}

const variableWidth = 72

// Variables lists the session's variables by name.
func (s *Session) Variables() []Variable {
	var all []Variable
	for _, name := range slices.Sorted(slices.Values(s.state.Globals)) {
		o := s.variable(name)
		if o == nil || name == last && o == tengo.UndefinedValue {
			continue
		}
		var text string
		err := s.inspect(func(t *machine.Thread) (err error) {
			text, err = t.Inline(o)
			return err
		})
		if err != nil {
			text = "(" + err.Error() + ")"
		}
		line, _, cut := strings.Cut(text, "\n")
		runes := []rune(line)
		if cut || len(runes) > variableWidth {
			line = string(runes[:min(len(runes), variableWidth)]) + " ..."
		}
		all = append(all, Variable{Name: name, Type: o.TypeName(), Text: line})
	}
	return all
}

// variable returns the value of a top-level variable, or nil.
func (s *Session) variable(name string) tengo.Object {
	slot := int(machine.NumHooks) + slices.Index(s.state.Globals, name)
	if name == "" || slot < int(machine.NumHooks) || slot >= len(s.globals) {
		return nil
	}
	return s.globals[slot]
}

// inspect lends a thread to work that looks at values but runs no script.
func (s *Session) inspect(work func(*machine.Thread) error) error {
	t := machine.NewThread(nil, nil, 0)
	return t.Do(s.engine.newRun(s.config.Files, io.Discard).setting(context.Background(), s.random), func() error { return work(t) })
}
