package numeric

import (
	"math"

	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"
)

// isBoolean reports whether x gives true or false. The operators && and || may
// give one of their operands instead.
func isBoolean(x parser.Expr) bool {
	switch x := x.(type) {
	case *parser.ParenExpr:
		return isBoolean(x.Expr)
	case *parser.BinaryExpr:
		if x.Token == token.LAnd || x.Token == token.LOr {
			return isBoolean(x.LHS) && isBoolean(x.RHS)
		}
	}
	return isCondition(x)
}

// isCondition reports whether x is a comparison or a logical operation.
func isCondition(x parser.Expr) bool {
	switch x := x.(type) {
	case *parser.BoolLit:
		return true
	case *parser.ParenExpr:
		return isCondition(x.Expr)
	case *parser.UnaryExpr:
		return x.Token == token.Not
	case *parser.BinaryExpr:
		return x.Token.Precedence() <= token.Equal.Precedence()
	}
	return false
}

func (c *compiler) condition(x parser.Expr) condition {
	if !isCondition(x) {
		a := c.number(x)
		return func(f *Frame) bool {
			v := a(f)
			return v != 0 && !math.IsNaN(v)
		}
	}
	switch x := x.(type) {
	case *parser.BoolLit:
		return func(*Frame) bool { return x.Value }
	case *parser.ParenExpr:
		return c.condition(x.Expr)
	case *parser.UnaryExpr:
		a := c.condition(x.Expr)
		return func(f *Frame) bool { return !a(f) }
	}
	b := x.(*parser.BinaryExpr)
	if b.Token != token.LAnd && b.Token != token.LOr {
		return comparison(b.Token, c.number(b.LHS), c.number(b.RHS))
	}
	left, right := c.condition(b.LHS), c.condition(b.RHS)
	if b.Token == token.LAnd {
		return func(f *Frame) bool { return left(f) && right(f) }
	}
	return func(f *Frame) bool { return left(f) || right(f) }
}

func comparison(op token.Token, a, b number) condition {
	switch op {
	case token.Less:
		return func(f *Frame) bool { return a(f) < b(f) }
	case token.LessEq:
		return func(f *Frame) bool { return a(f) <= b(f) }
	case token.Greater:
		return func(f *Frame) bool { return a(f) > b(f) }
	case token.GreaterEq:
		return func(f *Frame) bool { return a(f) >= b(f) }
	case token.Equal:
		return func(f *Frame) bool { return a(f) == b(f) }
	}
	return func(f *Frame) bool { return a(f) != b(f) }
}
