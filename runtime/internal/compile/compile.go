// Package compile turns a script's syntax tree into Tengo bytecode.
//
// It first rewrites the tree: names are resolved, imports are loaded, and every
// operation that the language changes or a limit concerns goes through one of
// the machine's hooks. Tengo's own compiler does the rest.
package compile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

// The widths of Tengo's operands, which its compiler overflows in silence.
const (
	maxSlots     = 1 << 16 // constants, and globals
	maxLocals    = 256
	maxArguments = 255 // and captured variables
)

// Module is what an import gives: an object, or a script to run.
type Module struct {
	Object tengo.Object
	File   string
	Source []byte
	// Finish, if not nil, is a function that the script's export passes through.
	Finish tengo.Object
}

// Config says how to compile.
type Config struct {
	Files  *source.Set
	Limits source.Limits
	// Import finds the module that the file from imports.
	Import func(from, name string) (Module, error)
	// Modules lists the names that Import knows.
	Modules []string
	// Predeclared holds what the main script can use without declaring it,
	// besides the builtins.
	Predeclared map[string]tengo.Object
	// Interactive lets the main script use any module without importing it,
	// declare a name again, and end in an expression, which it then exports.
	Interactive bool
	// Formula makes the main script a function of Params in which every number
	// is a float, and exports that function.
	Formula bool
	Params  []string

	tolerated int // the mistakes after which the rewriter goes on
}

// State is what a session carries from one input to the next.
type State struct {
	Constants []tengo.Object
	// Globals names each global slot after the hooks; "" is one that has gone
	// out of scope.
	Globals []string
}

// Slots returns the number of global slots.
func (s State) Slots() int { return int(machine.NumHooks) + len(s.Globals) }

// Code is a compiled script.
type Code struct {
	State
	Main *tengo.CompiledFunction
	File *source.File
	Tree *parser.File
	Notes
}

// Notes are what the compiler learned about a script.
type Notes struct {
	// Doubts are legal but probably mistakes, such as ^ for a power.
	Doubts []*source.Error
	// Hidden are the variables that hide a module in an interactive script.
	Hidden []*source.Error
	// Uses are the places that name a member of a module.
	Uses []Use
	// Implied are the uses of modules without an import.
	Implied []*parser.Ident
	// Shadowed names the modules that Hidden is about.
	Shadowed []string
	// Imports are the main script's imports of other scripts.
	Imports []Import
	// Mentions holds the names that the main script uses.
	Mentions map[string]bool
	// Redeclared holds the := that an interactive script has turned into =.
	Redeclared []parser.Pos
}

// Import is an import expression, and the file that it found.
type Import struct {
	Pos  parser.Pos
	File string
}

// Use is a mention of module.member.
type Use struct {
	Module, Member string
	Pos            parser.Pos
	Call           *parser.CallExpr // nil unless the member is called here
}

// Compile compiles a script that continues from state. It stops at the first mistake.
func Compile(config Config, state State, name string, text []byte) (*Code, error) {
	file, tree, err := config.Files.Parse(name, text, config.Limits)
	if err != nil {
		return nil, err
	}
	r := newRewriter(config, state, name, len(text))
	code := r.compile(state, file, tree)
	if len(r.mistakes) > 0 {
		return nil, r.mistakes[0]
	}
	return code, nil
}

// maxMistakes ends the check of a text that is no script at all.
const maxMistakes = 100

// Check returns all the mistakes that Compile would meet one by one, and what it has
// learned about the rest of the script.
func Check(config Config, name string, text []byte) (Notes, []*source.Error) {
	file, tree, mistakes := config.Files.ParseAround(name, text, config.Limits, maxMistakes)
	if tree == nil {
		return Notes{}, mistakes
	}
	config.tolerated = maxMistakes - len(mistakes) - 1
	r := newRewriter(config, State{}, name, len(text))
	r.compile(State{}, file, tree)
	return r.notes, append(mistakes, r.mistakes...)
}

// compile returns the code, unless it adds to the mistakes.
func (r *rewriter) compile(state State, file *source.File, tree *parser.File) *Code {
	defer func() {
		switch p := recover().(type) {
		case nil:
		case *source.Error:
			r.mistakes = append(r.mistakes, p)
		default:
			r.mistakes = append(r.mistakes, source.Errorf(r.pos, "internal error: %v", p))
		}
	}()
	statements := r.main(tree)
	if len(r.mistakes) > 0 {
		return nil
	}
	code := &Code{File: file, Tree: tree, Notes: r.notes}
	if err := code.generate(state, slices.Concat(r.hoisted, statements), r.objects); err != nil {
		r.mistakes = append(r.mistakes, source.Located(err))
	}
	return code
}

func hookName(h machine.Hook) string { return ":" + strconv.Itoa(int(h)) }

// generate runs Tengo's compiler. The symbol table is new each time, because one
// that is reused keeps the names of failed inputs.
func (c *Code) generate(state State, statements []parser.Stmt, objects objectTable) error {
	symbols := tengo.NewSymbolTable()
	compiler := tengo.NewCompiler(c.Tree.InputFile, symbols, slices.Clip(state.Constants), objects, nil)
	for h := range machine.NumHooks {
		symbols.Define(hookName(h))
	}
	for _, name := range state.Globals {
		symbols.Define(name)
	}
	for _, s := range statements {
		var located *tengo.CompilerError
		err := compiler.Compile(s)
		if errors.As(err, &located) {
			return &source.Error{Pos: located.Node.Pos(), Err: located.Err}
		}
		if err != nil {
			return err
		}
	}
	bytecode := compiler.Bytecode()
	c.Main, c.Constants = bytecode.MainFunction, bytecode.Constants
	c.Globals = make([]string, symbols.MaxSymbols()-int(machine.NumHooks))
	for _, name := range symbols.Names() {
		if s, _, _ := symbols.Resolve(name, false); s.Scope == tengo.ScopeGlobal && name != "" && name[0] != ':' {
			c.Globals[s.Index-int(machine.NumHooks)] = name
		}
	}
	return c.checkSize(len(state.Constants))
}

func (c *Code) checkSize(old int) error {
	refuse := func(pos parser.Pos, n int, what string, limit int) error {
		return &source.Error{Pos: pos, Err: source.Limitf("%s; Tengo allows %d", fmt.Sprintf(what, n), limit)}
	}
	if n := len(c.Constants); n > maxSlots {
		return refuse(c.Tree.Pos(), n, "the program has %d constants, counting calls and divisions", maxSlots)
	}
	if n := c.Slots(); n > maxSlots {
		return refuse(c.Tree.Pos(), n, "the program has %d top-level variables", maxSlots)
	}
	for _, constant := range c.Constants[old:] {
		fn, ok := constant.(*tengo.CompiledFunction)
		if ok && fn.NumLocals > maxLocals {
			return refuse(fn.SourcePos(0), fn.NumLocals, "this function has %d local variables", maxLocals)
		}
	}
	return nil
}

// objectTable hands Go objects to Tengo's compiler, which accepts them only as
// the result of an import. An object's name is its index.
type objectTable []tengo.Object

type importable struct{ object tengo.Object }

func (i importable) Import(string) (any, error) { return i.object, nil }

func (t objectTable) Get(name string) tengo.Importable {
	i, _ := strconv.Atoi(name)
	return importable{t[i]}
}
