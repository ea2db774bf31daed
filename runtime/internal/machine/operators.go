package machine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"
)

var errZero = errors.New("division by zero")

// operate computes a op b.
func (t *Thread) operate(op token.Token, a, b tengo.Object) (tengo.Object, error) {
	if plainNumber(a) && plainNumber(b) {
		return t.arithmetic(op, a, b)
	}
	if op == token.Add {
		if joined, err := t.join(a, b); joined != nil || err != nil {
			return joined, err
		}
	}
	for _, side := range [...]tengo.Object{a, b} {
		if v, ok := side.(Value); ok {
			if result, err := v.Operate(t, op, a, b); result != nil || err != nil {
				return result, err
			}
		}
	}
	if x, ok := Number(a); ok {
		if y, ok := Number(b); ok {
			return t.arithmetic(op, &tengo.Float{Value: x}, &tengo.Float{Value: y})
		}
	}
	return tengoOperate(op, a, b)
}

func plainNumber(o tengo.Object) bool {
	switch o.(type) {
	case *tengo.Int, *tengo.Float:
		return true
	}
	return false
}

func (t *Thread) arithmetic(op token.Token, a, b tengo.Object) (tengo.Object, error) {
	if op != token.Quo && op != token.Rem {
		return tengoOperate(op, a, b)
	}
	x, _ := Number(a)
	y, _ := Number(b)
	_, aInt := a.(*tengo.Int)
	_, bInt := b.(*tengo.Int)
	switch {
	case y == 0 && (t.Floats || aInt && bInt):
		return nil, errZero
	case t.Floats && op == token.Quo:
		return &tengo.Float{Value: x / y}, nil
	case t.Floats:
		return &tengo.Float{Value: math.Mod(x, y)}, nil
	}
	return tengoOperate(op, a, b)
}

func tengoOperate(op token.Token, a, b tengo.Object) (tengo.Object, error) {
	result, err := a.BinaryOp(op, b)
	if err == nil || !errors.Is(err, tengo.ErrInvalidOperator) {
		return result, err
	}
	hint := ""
	switch {
	case op == token.Xor:
		hint = "; for a power use math.pow(x, y)"
	case op == token.Rem && plainNumber(a) && plainNumber(b):
		hint = "; for floats use math.mod(x, y)"
	case isArray(a) && plainNumber(b):
		hint = "; arrays have no arithmetic"
	}
	return nil, fmt.Errorf("invalid operation: %s %s %s%s", a.TypeName(), op, b.TypeName(), hint)
}

// divide computes a / b, and warns at a valid site if integers lose a remainder.
func (t *Thread) divide(at parser.Pos, a, b tengo.Object) (tengo.Object, error) {
	x, aInt := a.(*tengo.Int)
	y, bInt := b.(*tengo.Int)
	if aInt && bInt && at.IsValid() && !t.Floats && y.Value != 0 && x.Value%y.Value != 0 {
		// The text has no values in it, so that each place warns once.
		t.Warn(at, "this division of integers drops a remainder; write a float, as in 7.0/10, or wrap it in int(...)")
	}
	return t.operate(token.Quo, a, b)
}

// join adds to text, bytes or an array. It returns nil for other operands.
func (t *Thread) join(a, b tengo.Object) (tengo.Object, error) {
	switch a := a.(type) {
	case *tengo.String:
		tail, err := t.Text(b)
		if err == nil {
			err = t.Memory.Reserve(float64(len(a.Value) + len(tail)))
		}
		if err != nil {
			return nil, err
		}
		return t.Keep(&tengo.String{Value: a.Value + tail})
	case *tengo.Bytes:
		if b, ok := b.(*tengo.Bytes); ok {
			if err := t.Memory.Reserve(float64(len(a.Value) + len(b.Value))); err != nil {
				return nil, err
			}
			return t.Keep(&tengo.Bytes{Value: slices.Concat(a.Value, b.Value)})
		}
	}
	if isArray(a) && isArray(b) {
		tail, _ := Elements(b)
		return t.appended(a, tail)
	}
	return nil, nil
}

// concat returns a new array that shares no storage.
func (t *Thread) concat(head, tail []tengo.Object) (tengo.Object, error) {
	n := len(head) + len(tail)
	if err := t.Memory.Reserve(float64(n) * elementBytes); err != nil {
		return nil, err
	}
	elements := make([]tengo.Object, n)
	copy(elements, head)
	copy(elements[len(head):], tail)
	return t.Keep(&tengo.Array{Value: elements})
}

func (t *Thread) negate(a tengo.Object) (tengo.Object, error) {
	switch a := a.(type) {
	case *tengo.Int:
		return &tengo.Int{Value: -a.Value}, nil
	case *tengo.Float:
		return &tengo.Float{Value: -a.Value}, nil
	case Value:
		return t.operate(token.Mul, &tengo.Int{Value: -1}, a)
	}
	return nil, fmt.Errorf("invalid operation: -%s", a.TypeName())
}

// truth is Tengo's, except that a formula's 0 is false though it is a float.
func (t *Thread) truth(a tengo.Object) bool {
	f, ok := a.(*tengo.Float)
	if ok && t.Floats && f.Value == 0 {
		return false
	}
	return !a.IsFalsy()
}
