package compile

import (
	"maps"
	"slices"
	"strconv"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
	"github.com/tscript/tscript/runtime/internal/suggest"
)

// rewriter builds a new tree and leaves the old one as it is. A mistake from
// which it does not go on leaves by a panic with a *source.Error.
type rewriter struct {
	Config
	notes    Notes
	mistakes []*source.Error
	objects  objectTable
	hoisted  []parser.Stmt     // a function for each imported script
	scripts  map[string]string // file -> the global that holds it; "" while it loads

	file     string
	isMain   bool
	scope    *scope
	inInt    bool // inside int(...), where a division may drop its remainder
	pos      parser.Pos
	depth    int
	steps    int // what remains of the work allowed
	imported int // bytes of all scripts so far
}

// variable is a declared name.
type variable struct {
	owner  *function
	module string // the module that it holds, if it is only ever given one
}

type scope struct {
	outer *scope
	fn    *function
	names map[string]*variable
}

// function is a function's body, or the top level of a file.
type function struct {
	outer    *function
	global   bool // its variables are globals, which are not captured
	loops    int
	captured map[*variable]bool
}

// stepsPerByte bounds the rewriter's work. The target of a += is compiled twice,
// so nested ones would take exponential time.
const stepsPerByte = 8

func newRewriter(config Config, state State, file string, size int) *rewriter {
	r := &rewriter{Config: config, file: file, isMain: true, imported: size, steps: stepsPerByte * (size + 8)}
	r.scripts = map[string]string{file: ""}
	r.notes.Mentions = map[string]bool{}
	r.scope = &scope{fn: &function{global: true}, names: map[string]*variable{}}
	for _, name := range state.Globals {
		if name != "" {
			r.declare(name)
		}
	}
	return r
}

// report notes a mistake. If it returns, the caller goes on to look for more.
func (r *rewriter) report(mistake *source.Error) {
	if len(r.mistakes) >= r.tolerated {
		panic(mistake)
	}
	r.mistakes = append(r.mistakes, mistake)
}

func (r *rewriter) fail(pos parser.Pos, format string, args ...any) {
	r.report(source.Errorf(pos, format, args...))
}

// refuse ends the work at a limit.
func refuse(pos parser.Pos, format string, args ...any) {
	panic(&source.Error{Pos: pos, Err: source.Limitf(format, args...)})
}

// enter counts one level of the tree. Chains of operators nest without brackets,
// so they are allowed to go deeper than those.
func (r *rewriter) enter() {
	r.depth++
	if r.depth > 4*r.Limits.Nesting {
		refuse(r.pos, "the code is nested more than %d deep, counting each operator of a chain", 4*r.Limits.Nesting)
	}
	r.steps--
	if r.steps < 0 {
		refuse(r.pos, "the code has too many assignments nested inside each other")
	}
}

func (r *rewriter) leave() { r.depth-- }

// open starts a block, and returns the function that ends it.
func (r *rewriter) open(fn *function) (end func()) {
	outer := r.scope
	r.scope = &scope{outer: outer, fn: fn, names: map[string]*variable{}}
	return func() { r.scope = outer }
}

func (r *rewriter) declare(name string) *variable {
	v := &variable{owner: r.scope.fn}
	r.scope.names[name] = v
	return v
}

func (r *rewriter) lookup(name string) *variable {
	for s := r.scope; s != nil; s = s.outer {
		v := s.names[name]
		if v != nil {
			return v
		}
	}
	return nil
}

// use notes that the current function reads or writes v.
func (r *rewriter) use(v *variable, pos parser.Pos) {
	for fn := r.scope.fn; fn != v.owner && !v.owner.global; fn = fn.outer {
		fn.captured[v] = true
		if len(fn.captured) > maxArguments {
			refuse(pos, "this function uses more than %d variables of the functions around it, which is Tengo's limit", maxArguments)
		}
	}
}

// implied reports whether name, which is not declared, stands for a module.
func (r *rewriter) implied(name string) bool {
	return r.isMain && (r.Interactive || r.Formula) && slices.Contains(r.Modules, name)
}

func (r *rewriter) name(id *parser.Ident) parser.Expr {
	if r.isMain {
		r.notes.Mentions[id.Name] = true
	}
	v := r.lookup(id.Name)
	if v != nil {
		r.use(v, id.NamePos)
		return id
	}
	if o := r.Predeclared[id.Name]; o != nil && r.isMain {
		return r.object(o, id.NamePos)
	}
	if o := machine.Builtins()[id.Name]; o != nil {
		return r.object(o, id.NamePos)
	}
	if r.implied(id.Name) {
		r.notes.Implied = append(r.notes.Implied, id)
		return r.importModule(id.Name, id.NamePos)
	}
	r.fail(id.NamePos, "unknown name %q%s", id.Name, r.hint(id.Name))
	return id
}

func (r *rewriter) hint(name string) string {
	if slices.Contains(r.Modules, name) {
		return "; import it first: " + name + " := import(" + strconv.Quote(name) + ")"
	}
	switch {
	case name == "ln" && r.Formula:
		return "; the natural logarithm is log"
	case name == "ln":
		return "; the natural logarithm is math.log"
	}
	if _, err := machine.Standard("math").Field(name); err == nil && len(name) > 1 {
		return "; did you mean math." + name + "?"
	}
	var known []string
	for s := r.scope; s != nil; s = s.outer {
		known = append(known, slices.Sorted(maps.Keys(s.names))...)
	}
	known = slices.Concat(known, r.Modules, slices.Sorted(maps.Keys(r.Predeclared)), slices.Sorted(maps.Keys(machine.Builtins())))
	near := suggest.Nearest(name, known)
	if near != "" && len(name) > 1 {
		return "; did you mean " + strconv.Quote(near) + "?"
	}
	return ""
}

// object returns an expression for a Go object.
func (r *rewriter) object(o tengo.Object, pos parser.Pos) parser.Expr {
	r.objects = append(r.objects, o)
	return &parser.ImportExpr{ModuleName: strconv.Itoa(len(r.objects) - 1), Token: token.Import, TokenPos: pos}
}

// importModule returns the value of an import. Tengo would parse a script
// itself, out of the rewriter's reach, so it becomes a function here. As in
// Tengo, each import runs it anew.
func (r *rewriter) importModule(name string, pos parser.Pos) parser.Expr {
	module, err := r.Import(r.file, name)
	if err != nil {
		r.report(&source.Error{Pos: pos, Err: err})
		return &parser.UndefinedLit{}
	}
	if module.Object != nil {
		return r.object(module.Object, pos)
	}
	if r.isMain && !slices.Contains(r.Modules, name) {
		r.notes.Imports = append(r.notes.Imports, Import{Pos: pos, File: module.File})
	}
	global, seen := r.scripts[module.File]
	if seen && global == "" {
		r.fail(pos, "cyclic import of %s", module.File)
		return &parser.UndefinedLit{}
	}
	if !seen {
		global = r.hoist(module, pos)
	}
	exported := call(&parser.Ident{Name: global, NamePos: pos})
	if module.Finish != nil {
		return call(callee(r.object(module.Finish, pos), pos), exported)
	}
	return exported
}

func (r *rewriter) hoist(module Module, pos parser.Pos) (global string) {
	r.imported += len(module.Source)
	if r.imported > r.Limits.Bytes {
		refuse(pos, "with %s the source is over the limit of %d bytes", module.File, r.Limits.Bytes)
	}
	_, tree, mistakes := r.Files.ParseAround(module.File, module.Source, r.Limits, max(r.tolerated-len(r.mistakes), 0)+1)
	for _, mistake := range mistakes {
		// More input cannot mend another file, so its error loses that mark.
		r.report(&source.Error{Pos: mistake.Pos, Callers: []parser.Pos{pos}, Err: source.Final(mistake.Err)})
	}
	if tree == nil {
		tree = &parser.File{}
	}
	r.steps += stepsPerByte * len(module.Source)
	r.scripts[module.File] = ""

	file, isMain, outer, inInt := r.file, r.isMain, r.scope, r.inInt
	r.file, r.isMain, r.inInt = module.File, false, false
	r.scope = &scope{fn: &function{}, names: map[string]*variable{}}
	body := r.statements(tree.Stmts)
	r.file, r.isMain, r.scope, r.inInt = file, isMain, outer, inInt

	global = ":script" + strconv.Itoa(len(r.hoisted))
	r.scripts[module.File] = global
	script := funcLit(pos, &parser.IdentList{}, body...)
	r.hoisted = append(r.hoisted, assignment(&parser.Ident{Name: global, NamePos: pos}, token.Define, script))
	return global
}

// main rewrites the top level of the main script.
func (r *rewriter) main(tree *parser.File) []parser.Stmt {
	body := source.Statements(tree)
	var last *parser.ExprStmt
	if len(body) > 0 {
		last, _ = body[len(body)-1].(*parser.ExprStmt)
	}
	switch {
	case r.Formula && last == nil:
		r.fail(tree.End(), "a formula must end in an expression")
	case r.Formula:
		body[len(body)-1] = &parser.ReturnStmt{ReturnPos: tree.Pos(), Result: last.Expr}
		params := &parser.IdentList{}
		for _, name := range r.Params {
			params.List = append(params.List, &parser.Ident{Name: name, NamePos: tree.Pos()})
		}
		body = []parser.Stmt{&parser.ExportStmt{ExportPos: tree.Pos(), Result: funcLit(tree.Pos(), params, body...)}}
	case r.Interactive && last != nil:
		body[len(body)-1] = &parser.ExportStmt{ExportPos: last.Pos(), Result: last.Expr}
	}
	return r.statements(body)
}

func hook(h machine.Hook, pos parser.Pos) parser.Expr {
	return &parser.Ident{Name: hookName(h), NamePos: pos}
}

// through returns hook[x]. Tengo reports its errors at pos.
func through(h machine.Hook, pos parser.Pos, x parser.Expr) parser.Expr {
	return &parser.IndexExpr{Expr: hook(h, pos), Index: x}
}

func binary(a parser.Expr, op token.Token, b parser.Expr) parser.Expr {
	return &parser.BinaryExpr{LHS: a, Token: op, RHS: b}
}

func call(fn parser.Expr, args ...parser.Expr) parser.Expr {
	return &parser.CallExpr{Func: fn, Args: args}
}

func assignment(target parser.Expr, op token.Token, value parser.Expr) parser.Stmt {
	return &parser.AssignStmt{LHS: []parser.Expr{target}, Token: op, RHS: []parser.Expr{value}}
}

func funcLit(pos parser.Pos, params *parser.IdentList, body ...parser.Stmt) *parser.FuncLit {
	return &parser.FuncLit{Type: &parser.FuncType{FuncPos: pos, Params: params}, Body: &parser.BlockStmt{Stmts: body, LBrace: pos}}
}
