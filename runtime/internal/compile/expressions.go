package compile

import (
	"strings"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

func (r *rewriter) expr(x parser.Expr) parser.Expr {
	r.enter()
	defer r.leave()
	switch x := x.(type) {
	case *parser.Ident:
		return r.name(x)
	case *parser.IntLit:
		return r.integer(x)
	case *parser.ParenExpr:
		return r.expr(x.Expr)
	case *parser.UnaryExpr:
		return r.unary(x)
	case *parser.BinaryExpr:
		return r.binary(x)
	case *parser.CondExpr:
		r.pos = x.QuestionPos
		return &parser.CondExpr{Cond: r.condition(x.Cond), True: r.expr(x.True), False: r.expr(x.False)}
	case *parser.CallExpr:
		return r.call(x)
	case *parser.SelectorExpr:
		return r.selector(x, nil)
	case *parser.IndexExpr:
		r.pos = x.LBrack
		return binary(through(machine.Index, x.LBrack, r.expr(x.Expr)), token.Add, r.expr(x.Index))
	case *parser.SliceExpr:
		r.pos = x.LBrack
		return call(hook(machine.Slice, x.LBrack), r.expr(x.Expr), r.bound(x.Low), r.bound(x.High))
	case *parser.ArrayLit:
		r.checkLiteral(x.LBrack, len(x.Elements))
		return through(machine.Made, x.LBrack, &parser.ArrayLit{LBrack: x.LBrack, Elements: r.exprs(x.Elements)})
	case *parser.MapLit:
		r.checkLiteral(x.LBrace, 2*len(x.Elements))
		m := &parser.MapLit{LBrace: x.LBrace}
		for _, e := range x.Elements {
			m.Elements = append(m.Elements, &parser.MapElementLit{Key: e.Key, KeyPos: e.KeyPos, Value: r.expr(e.Value)})
		}
		return through(machine.Made, x.LBrace, m)
	case *parser.FuncLit:
		return through(machine.Made, x.Pos(), r.function(x))
	case *parser.ErrorExpr:
		return through(machine.Made, x.ErrorPos, &parser.ErrorExpr{ErrorPos: x.ErrorPos, Expr: r.expr(x.Expr)})
	case *parser.ImmutableExpr:
		return through(machine.Made, x.ErrorPos, immutable(x.ErrorPos, r.expr(x.Expr)))
	case *parser.ImportExpr:
		return r.importModule(x.ModuleName, x.TokenPos)
	}
	return x
}

func (r *rewriter) exprs(list []parser.Expr) []parser.Expr {
	out := make([]parser.Expr, len(list))
	for i, x := range list {
		out[i] = r.expr(x)
	}
	return out
}

func (r *rewriter) bound(x parser.Expr) parser.Expr {
	if x == nil {
		return &parser.UndefinedLit{}
	}
	return r.expr(x)
}

// checkLiteral refuses a literal that cannot fit on the VM's stack.
func (r *rewriter) checkLiteral(pos parser.Pos, slots int) {
	if slots > tengo.StackSize-2 {
		refuse(pos, "this literal is too long for Tengo's stack of %d values; build it in parts", tengo.StackSize)
	}
}

func (r *rewriter) integer(x *parser.IntLit) parser.Expr {
	if len(x.Literal) > 1 && x.Literal[0] == '0' && x.Literal[1] >= '0' && x.Literal[1] <= '9' && x.Value > 7 && r.Formula {
		r.fail(x.ValuePos, "%s would be read as octal; drop the leading zero", x.Literal)
	}
	if r.Formula && r.isMain {
		return &parser.FloatLit{Value: float64(x.Value), ValuePos: x.ValuePos}
	}
	return x
}

// condition rewrites an expression that is tested for truth.
func (r *rewriter) condition(x parser.Expr) parser.Expr {
	if x == nil || !r.Formula {
		return r.expr(x)
	}
	return through(machine.Truth, r.pos, r.expr(x))
}

const usePow = "^ is exclusive or, not a power; use "

func (r *rewriter) unary(x *parser.UnaryExpr) parser.Expr {
	r.pos = x.TokenPos
	switch x.Token {
	case token.Sub:
		return through(machine.Negate, x.TokenPos, r.expr(x.Expr))
	case token.Not:
		return &parser.UnaryExpr{Token: x.Token, TokenPos: x.TokenPos, Expr: r.condition(x.Expr)}
	}
	return &parser.UnaryExpr{Token: x.Token, TokenPos: x.TokenPos, Expr: r.expr(x.Expr)}
}

func (r *rewriter) binary(x *parser.BinaryExpr) parser.Expr {
	pos := x.TokenPos
	r.pos = pos
	switch x.Token {
	case token.LAnd, token.LOr:
		return binary(r.condition(x.LHS), x.Token, r.expr(x.RHS))
	case token.Equal:
		return binary(through(machine.Equal, pos, r.expr(x.LHS)), token.Add, r.expr(x.RHS))
	case token.NotEqual:
		return binary(through(machine.Equal, pos, r.expr(x.LHS)), token.Sub, r.expr(x.RHS))
	case token.Quo:
		site := &parser.IntLit{Value: int64(pos)}
		if r.inInt {
			site.Value = int64(parser.NoPos)
		}
		return binary(&parser.IndexExpr{Expr: through(machine.Divide, pos, site), Index: r.expr(x.LHS)}, token.Quo, r.expr(x.RHS))
	case token.Xor:
		if r.Formula && r.isMain {
			r.fail(pos, usePow+"pow(x, y)")
		}
		if looksLikePower(x) {
			r.notes.Doubts = append(r.notes.Doubts, source.Errorf(pos, usePow+"math.pow(x, y)"))
		}
	}
	return binary(through(machine.Operate, pos, r.expr(x.LHS)), x.Token, r.expr(x.RHS))
}

// looksLikePower guesses what a ^ means. Bit patterns are written in hexadecimal
// or binary and with spaces; powers have decimal numbers or hug their operands.
func looksLikePower(x *parser.BinaryExpr) bool {
	left, right := flavour(x.LHS, 0), flavour(x.RHS, 0)
	hugs := x.LHS.End() == x.TokenPos && x.RHS.Pos() == x.TokenPos+1
	return min(left, right) >= 0 && (left+right > 0 || hugs)
}

// flavour is 1 for an operand that looks like arithmetic, -1 for one that looks
// like bits, and 0 for one that could be either.
func flavour(x parser.Expr, depth int) int {
	if depth > 8 {
		return 0
	}
	switch x := x.(type) {
	case *parser.FloatLit:
		return 1
	case *parser.IntLit:
		if strings.ContainsAny(x.Literal, "xXbBoO") {
			return -1
		}
		return 1
	case *parser.ParenExpr:
		return flavour(x.Expr, depth+1)
	case *parser.UnaryExpr:
		return flavour(x.Expr, depth+1)
	case *parser.BinaryExpr:
		switch x.Token {
		case token.And, token.Or, token.AndNot, token.Shl, token.Shr:
			return -1
		case token.Add, token.Sub, token.Mul, token.Quo:
			return 1
		}
	}
	return 0
}

// moduleOf returns the module that x is known to be, or "".
func (r *rewriter) moduleOf(x parser.Expr) string {
	switch x := x.(type) {
	case *parser.ImportExpr:
		return x.ModuleName
	case *parser.Ident:
		v := r.lookup(x.Name)
		if v != nil {
			return v.module
		}
		if r.implied(x.Name) && r.Predeclared[x.Name] == nil {
			return x.Name
		}
	}
	return ""
}

func (r *rewriter) selector(x *parser.SelectorExpr, called *parser.CallExpr) parser.Expr {
	member := x.Sel.(*parser.StringLit)
	r.pos = member.ValuePos
	module := r.moduleOf(x.Expr)
	if module != "" {
		r.notes.Uses = append(r.notes.Uses, Use{Module: module, Member: member.Value, Pos: member.ValuePos, Call: called})
	}
	op := token.Add
	if called != nil {
		op = token.Sub
	}
	return binary(through(machine.Index, member.ValuePos, r.expr(x.Expr)), op, member)
}

func (r *rewriter) isBuiltin(x parser.Expr, name string) bool {
	id, ok := x.(*parser.Ident)
	return ok && id.Name == name && r.lookup(name) == nil
}

func (r *rewriter) call(x *parser.CallExpr) parser.Expr {
	r.pos = x.LParen
	if selector, ok := x.Func.(*parser.SelectorExpr); ok {
		// In a chain, the call is at the method's name; otherwise at its start.
		pos := selector.Sel.Pos()
		if id, ok := selector.Expr.(*parser.Ident); ok {
			pos = id.NamePos
		}
		return r.invoke(r.selector(selector, x), pos, x)
	}
	fn := r.expr(x.Func)
	if r.isBuiltin(x.Func, "int") {
		defer func(inInt bool) { r.inInt = inInt }(r.inInt)
		r.inInt = true
	}
	return r.invoke(fn, x.Func.Pos(), x)
}

// invoke calls a rewritten function with the arguments of x.
func (r *rewriter) invoke(fn parser.Expr, pos parser.Pos, x *parser.CallExpr) parser.Expr {
	if len(x.Args) > maxArguments {
		refuse(pos, "this call has %d arguments; Tengo allows %d", len(x.Args), maxArguments)
	}
	args := r.exprs(x.Args)
	last := len(args) - 1
	if x.Ellipsis.IsValid() {
		args[last] = through(machine.Spread, x.Ellipsis, args[last])
	}
	return &parser.CallExpr{Func: callee(fn, pos), Args: args, Ellipsis: x.Ellipsis}
}

func immutable(pos parser.Pos, x parser.Expr) parser.Expr {
	return &parser.ImmutableExpr{ErrorPos: pos, Expr: through(machine.Pin, pos, x)}
}

// callee returns fn ready to be called at pos.
func callee(fn parser.Expr, pos parser.Pos) parser.Expr {
	return binary(through(machine.Callee, pos, fn), token.Add, &parser.IntLit{Value: int64(pos)})
}
