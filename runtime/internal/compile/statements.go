package compile

import (
	"slices"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

func (r *rewriter) statements(list []parser.Stmt) []parser.Stmt {
	out := make([]parser.Stmt, 0, len(list))
	for _, s := range list {
		s = r.statement(s)
		out = append(out, s)
		// A function that may call itself must be declared bare, so it is booked after.
		a, ok := s.(*parser.AssignStmt)
		if ok && a.Token == token.Define && !r.scope.fn.global {
			if _, ok := a.RHS[0].(*parser.FuncLit); ok {
				out = append(out, &parser.ExprStmt{Expr: through(machine.Made, a.Pos(), a.LHS[0])})
			}
		}
	}
	return out
}

func (r *rewriter) block(b *parser.BlockStmt) *parser.BlockStmt {
	defer r.open(r.scope.fn)()
	return &parser.BlockStmt{Stmts: r.statements(b.Stmts), LBrace: b.LBrace, RBrace: b.RBrace}
}

func (r *rewriter) loopBody(b *parser.BlockStmt) *parser.BlockStmt {
	r.scope.fn.loops++
	defer func() { r.scope.fn.loops-- }()
	return r.block(b)
}

func (r *rewriter) statement(s parser.Stmt) parser.Stmt {
	r.enter()
	defer r.leave()
	switch s := s.(type) {
	case *parser.ExprStmt:
		return &parser.ExprStmt{Expr: r.expr(s.Expr)}
	case *parser.AssignStmt:
		if len(s.LHS) > 1 || len(s.RHS) > 1 {
			r.fail(s.TokenPos, "an assignment takes one name and one value")
			r.declareAll(s)
			return s
		}
		return r.assign(s.LHS[0], s.Token, s.TokenPos, s.RHS[0])
	case *parser.IncDecStmt:
		op := map[token.Token]token.Token{token.Inc: token.AddAssign, token.Dec: token.SubAssign}[s.Token]
		return r.assign(s.Expr, op, s.TokenPos, &parser.IntLit{Value: 1, ValuePos: s.TokenPos})
	case *parser.BlockStmt:
		return r.block(s)
	case *parser.IfStmt:
		r.pos = s.IfPos
		defer r.open(r.scope.fn)()
		return &parser.IfStmt{
			IfPos: s.IfPos, Init: r.statement(s.Init), Cond: r.condition(s.Cond), Body: r.block(s.Body), Else: r.statement(s.Else),
		}
	case *parser.ForStmt:
		r.pos = s.ForPos
		defer r.open(r.scope.fn)()
		return &parser.ForStmt{
			ForPos: s.ForPos, Init: r.statement(s.Init), Cond: r.condition(s.Cond), Body: r.loopBody(s.Body), Post: r.statement(s.Post),
		}
	case *parser.ForInStmt:
		iterable := through(machine.Iterable, s.Iterable.Pos(), r.expr(s.Iterable))
		defer r.open(r.scope.fn)()
		for _, id := range []*parser.Ident{s.Key, s.Value} {
			if id.Name != "_" {
				r.declare(id.Name)
			}
		}
		return &parser.ForInStmt{ForPos: s.ForPos, Key: s.Key, Value: s.Value, Iterable: iterable, Body: r.loopBody(s.Body)}
	case *parser.BranchStmt:
		// Tengo looks for the loop outside the function too, and then panics.
		if r.scope.fn.loops == 0 {
			r.fail(s.TokenPos, "%s is not allowed outside a loop of the same function", s.Token)
		}
		if s.Label != nil {
			r.fail(s.Label.NamePos, "%s takes no label", s.Token)
		}
	case *parser.ReturnStmt:
		if r.scope.fn.global {
			r.fail(s.ReturnPos, "return not allowed outside function")
		}
		return &parser.ReturnStmt{ReturnPos: s.ReturnPos, Result: r.expr(s.Result)}
	case *parser.ExportStmt:
		return r.export(s)
	}
	return s
}

// declareAll declares the names of a faulty statement, so that their uses are no further mistakes.
func (r *rewriter) declareAll(s *parser.AssignStmt) {
	for _, target := range s.LHS {
		id, isName := target.(*parser.Ident)
		if isName && s.Token == token.Define {
			r.declare(id.Name)
		}
	}
}

func (r *rewriter) export(s *parser.ExportStmt) parser.Stmt {
	if r.scope.fn.outer != nil {
		r.fail(s.ExportPos, "export is not allowed inside a function")
	}
	value := r.expr(s.Result)
	if r.isMain {
		return &parser.ExprStmt{Expr: through(machine.Export, s.ExportPos, value)}
	}
	return &parser.ReturnStmt{ReturnPos: s.ExportPos, Result: immutable(s.ExportPos, value)}
}

// compound maps each assignment operator to its operation.
var compound = [...]token.Token{
	token.AddAssign: token.Add, token.SubAssign: token.Sub, token.MulAssign: token.Mul, token.QuoAssign: token.Quo,
	token.RemAssign: token.Rem, token.AndAssign: token.And, token.OrAssign: token.Or, token.XorAssign: token.Xor,
	token.ShlAssign: token.Shl, token.ShrAssign: token.Shr, token.AndNotAssign: token.AndNot,
}

func (r *rewriter) assign(target parser.Expr, op token.Token, pos parser.Pos, value parser.Expr) parser.Stmt {
	r.pos = pos
	id, isName := target.(*parser.Ident)
	switch {
	case op == token.Define && isName:
		return r.define(id, pos, value)
	case op == token.Define:
		r.fail(pos, ":= declares a name; use = to set an element or a field")
	case op == token.XorAssign && !r.Formula: // clearly not a power
		return r.store(target, pos, binary(through(machine.Operate, pos, r.expr(target)), token.Xor, r.expr(value)))
	case op != token.Assign:
		value = &parser.BinaryExpr{LHS: target, Token: compound[op], TokenPos: pos, RHS: value}
	}
	return r.store(target, pos, r.expr(value))
}

// store assigns a rewritten value.
func (r *rewriter) store(target parser.Expr, pos parser.Pos, value parser.Expr) parser.Stmt {
	switch target := target.(type) {
	case *parser.SelectorExpr:
		return &parser.ExprStmt{Expr: call(hook(machine.Store, target.Sel.Pos()), value, target.Sel, r.expr(target.Expr))}
	case *parser.IndexExpr:
		return &parser.ExprStmt{Expr: call(hook(machine.Store, target.LBrack), value, r.expr(target.Index), r.expr(target.Expr))}
	case *parser.Ident:
		return r.storeVariable(target, value)
	}
	r.fail(pos, "only a variable, an element or a field can be assigned to")
	return &parser.EmptyStmt{}
}

func (r *rewriter) storeVariable(id *parser.Ident, value parser.Expr) parser.Stmt {
	v := r.lookup(id.Name)
	switch {
	case v == nil && machine.Builtins()[id.Name] != nil:
		r.fail(id.NamePos, "cannot assign to the built-in function %s", id.Name)
	case v == nil:
		r.fail(id.NamePos, "unknown name %q; declare it with :=", id.Name)
		r.declare(id.Name)
	}
	if v == nil {
		return &parser.EmptyStmt{}
	}
	r.use(v, id.NamePos)
	v.module = ""
	set := assignment(id, token.Assign, value)
	if v.owner == r.scope.fn {
		return set
	}
	witness := funcLit(id.NamePos, &parser.IdentList{}, &parser.ExprStmt{Expr: id})
	check := &parser.ExprStmt{Expr: call(hook(machine.Assign, id.NamePos), &parser.StringLit{Value: id.Name}, witness)}
	return &parser.BlockStmt{Stmts: []parser.Stmt{
		&parser.IfStmt{IfPos: id.NamePos, Cond: hook(machine.Isolated, id.NamePos), Body: &parser.BlockStmt{Stmts: []parser.Stmt{check}}},
		set,
	}}
}

func (r *rewriter) define(id *parser.Ident, pos parser.Pos, value parser.Expr) parser.Stmt {
	op := token.Define
	if r.isMain && r.scope.outer == nil {
		op = r.topLevelOperator(id, pos, value)
	}
	if op == token.Define && r.scope.names[id.Name] != nil {
		r.fail(id.NamePos, "'%s' redeclared in this block", id.Name)
	}
	if fn, ok := value.(*parser.FuncLit); ok {
		r.declare(id.Name)
		return assignment(id, op, r.function(fn))
	}
	module, rewritten := r.moduleOf(value), r.expr(value)
	r.declare(id.Name).module = module
	return assignment(id, op, rewritten)
}

// topLevelOperator checks a declaration at the main script's top level, and
// returns = for one that a prompt repeats.
func (r *rewriter) topLevelOperator(id *parser.Ident, pos parser.Pos, value parser.Expr) token.Token {
	if slices.ContainsFunc(tengo.GetAllBuiltinFunctions(), func(f *tengo.BuiltinFunction) bool { return f.Name == id.Name }) {
		r.fail(id.NamePos, "%s is a built-in function; choose another name", id.Name)
	}
	if r.implied(id.Name) && r.moduleOf(value) != id.Name {
		r.notes.Shadowed = append(r.notes.Shadowed, id.Name)
		hidden := source.Errorf(id.NamePos, "this hides the module %[1]s; %[1]s := import(%[1]q) brings it back", id.Name)
		r.notes.Hidden = append(r.notes.Hidden, hidden)
	}
	if r.Interactive && r.lookup(id.Name) != nil {
		r.notes.Redeclared = append(r.notes.Redeclared, pos)
		return token.Assign
	}
	return token.Define
}

func (r *rewriter) function(f *parser.FuncLit) *parser.FuncLit {
	params := f.Type.Params
	if len(params.List) > maxArguments {
		refuse(f.Pos(), "this function has %d parameters; Tengo allows %d", len(params.List), maxArguments)
	}
	defer r.open(&function{outer: r.scope.fn, captured: map[*variable]bool{}})()
	defer func(inInt bool) { r.inInt = inInt }(r.inInt)
	r.inInt = false
	for _, p := range params.List {
		r.declare(p.Name)
	}
	body := r.block(f.Body)
	if params.VarArgs {
		rest := params.List[len(params.List)-1]
		body.Stmts = slices.Insert(body.Stmts, 0, parser.Stmt(&parser.ExprStmt{Expr: through(machine.Made, rest.NamePos, rest)}))
	}
	return &parser.FuncLit{Type: f.Type, Body: body}
}
