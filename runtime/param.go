package runtime

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/suggest"
)

// param is a parameter's declaration, parsed.
type param struct {
	Param
	slot   int
	kinds  []Kind
	bounds interval
	keys   []*param
}

func newParam(decl Param, slot int) (*param, error) {
	p := &param{Param: decl, slot: slot}
	if !isIdentifier(decl.Name) {
		return nil, errors.New("the name must be an identifier")
	}
	for kind := range strings.SplitSeq(string(decl.kind()), "|") {
		p.kinds = append(p.kinds, Kind(kind))
	}
	var err error
	p.bounds, err = parseInterval(decl.Range)
	return p, err
}

func (p Param) kind() Kind {
	switch {
	case p.Kind != "":
		return p.Kind
	case p.Keys != nil:
		return Map
	case p.Choices != nil:
		return Text
	}
	return Number
}

// required reports whether leaving the argument out is an error.
func (p Param) required() bool {
	if p.Default != nil || p.Optional || p.Variadic {
		return false
	}
	return p.Keys == nil || slices.ContainsFunc(p.Keys, Param.required)
}

func (p *param) takesOneNumber() bool {
	return len(p.kinds) == 1 && (p.kinds[0] == Number || p.kinds[0] == Integer)
}

// whole reports whether x is an integer in the range where floats hold them all.
func whole(x float64) bool { return x == math.Trunc(x) && math.Abs(x) <= 1<<53 }

// number checks a value for a parameter that takes one number.
func (p *param) number(x float64) (any, error) {
	if err := p.check(p.Name, x); err != nil || p.kinds[0] == Number {
		return x, err
	}
	if !whole(x) {
		return nil, fmt.Errorf("%s is %s; it must be a whole number, at most 2^53", p.Name, machine.FormatFloat(x, -1))
	}
	return int(x), nil
}

func (p *param) check(name string, x float64) error {
	if p.bounds.holds(x) {
		return nil
	}
	need := "lie in " + p.Range
	b := p.bounds
	switch {
	case p.Range == "" || math.IsInf(x, 1) && math.IsInf(b.high, 1):
		need = "be finite"
	case math.IsInf(b.high, 1) && !math.IsInf(b.low, -1):
		need = "be greater than " + machine.FormatFloat(b.low, -1)
		if b.withLow {
			need = "be at least " + machine.FormatFloat(b.low, -1)
		}
	}
	return fmt.Errorf("%s is %s; it must %s", name, machine.FormatFloat(x, -1), need)
}

func (p *param) checkAll(name string, xs []float64) error {
	for i, x := range xs {
		if !p.bounds.holds(x) {
			return p.check(fmt.Sprintf("%s[%d]", name, i), x)
		}
	}
	return nil
}

func (p *param) checkChoice(text string) error {
	if p.Choices == nil || slices.Contains(p.Choices, text) {
		return nil
	}
	return fmt.Errorf("unknown %s %q%s", p.Name, text, suggest.Hint(text, p.Choices))
}

// key returns the declaration of a key of a map of options.
func (p *param) key(name string) (*param, error) {
	names := make([]string, len(p.keys))
	for i, key := range p.keys {
		names[i] = key.Name
		if key.Name == name {
			return key, nil
		}
	}
	return nil, fmt.Errorf("unknown key %q%s", name, suggest.Hint(name, names))
}

type interval struct {
	low, high         float64
	withLow, withHigh bool
}

func parseInterval(text string) (interval, error) {
	if text == "" {
		return interval{low: math.Inf(-1), high: math.Inf(1)}, nil
	}
	low, high, _ := strings.Cut(text, ",")
	i := interval{withLow: strings.HasPrefix(low, "["), withHigh: strings.HasSuffix(high, "]")}
	var errLow, errHigh error
	i.low, errLow = strconv.ParseFloat(strings.Trim(low, "[( "), 64)
	i.high, errHigh = strconv.ParseFloat(strings.Trim(high, "]) "), 64)
	if errLow != nil || errHigh != nil || !(i.low < i.high) {
		return i, fmt.Errorf("the range %q is not an interval such as (0, 1]", text)
	}
	return i, nil
}

func (i interval) holds(x float64) bool {
	return (x > i.low || i.withLow && x == i.low) && (x < i.high || i.withHigh && x == i.high)
}
