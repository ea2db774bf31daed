package runtime

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/machine"
)

// Complete returns the word that text ends in, and what it could become:
// a variable, a module, a function, a method, a field, a key of the call's
// options or one of its choices. It runs no script code.
func (s *Session) Complete(text string) (word string, candidates []string) {
	open, quote := unclosed(text)
	before := strings.TrimRightFunc(text, isWordRune)
	if quote >= 0 {
		before = text[:quote+1]
	}
	word = text[len(before):]

	var all []string
	_ = s.inspect(func(t *machine.Thread) error { // a field that fails only offers nothing
		c := completer{s, t}
		p, wantsKey := c.parameter(text, open, len(before))
		switch {
		case quote >= 0 && p != nil:
			all = suffixed(p.Choices, `"`)
		case quote >= 0:
		case strings.HasSuffix(before, "."):
			all = c.members(before[:len(before)-1])
		case wantsKey:
			all = c.keys(p, text[open[len(open)-1].at:len(before)])
		default:
			all = c.names()
		}
		return nil
	})
	all = slices.DeleteFunc(all, func(candidate string) bool { return !strings.HasPrefix(candidate, word) })
	slices.Sort(all)
	return word, slices.Compact(all)
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

func suffixed(names []string, suffix string) []string {
	out := make([]string, len(names))
	for i, name := range names {
		out[i] = name + suffix
	}
	return out
}

// bracket is an open bracket, and the item of its list that is being typed.
type bracket struct {
	at, item, itemAt int
}

// unclosed returns the open brackets of text, and the offset of an open quote or -1.
func unclosed(text string) (open []bracket, quote int) {
	quote = -1
	for i := 0; i < len(text); i++ {
		c := text[i]
		switch {
		case quote >= 0 && c == '\\':
			i++
		case quote >= 0:
			if c == text[quote] {
				quote = -1
			}
		case c == '"' || c == '`':
			quote = i
		case c == '(' || c == '[' || c == '{':
			open = append(open, bracket{at: i, itemAt: i + 1})
		case len(open) == 0:
		case c == ')' || c == ']' || c == '}':
			open = open[:len(open)-1]
		case c == ',':
			b := &open[len(open)-1]
			b.item, b.itemAt = b.item+1, i+1
		}
	}
	return open, quote
}

type completer struct {
	*Session
	thread *machine.Thread
}

func (c completer) names() []string {
	names := slices.Concat(c.state.Globals, c.engine.names)
	names = slices.AppendSeq(names, maps.Keys(c.config.Predeclared))
	names = slices.AppendSeq(names, maps.Keys(machine.Builtins()))
	return slices.DeleteFunc(names, func(name string) bool { return !isIdentifier(name) })
}

// resolve returns the value of the dotted name that text ends in, or nil.
func (c completer) resolve(text string, called bool) tengo.Object {
	rest := strings.TrimRightFunc(text, func(r rune) bool { return isWordRune(r) || r == '.' })
	path := strings.Split(text[len(rest):], ".")
	o := c.variable(path[0])
	m := c.engine.modules[path[0]]
	if o == nil && m != nil {
		o = m.record()
		if m.object != nil {
			o = m.object()
		}
	}
	if path[0] == "" && len(path) == 2 { // a method of a call's result
		o = c.resultMethods(rest)
	}
	for i, name := range path[1:] {
		if r, ok := o.(*machine.Record); ok && path[0] == "" {
			o, _ = r.Field(name)
		} else if o != nil && i == len(path)-2 && called {
			o, _ = c.thread.Method(o, &tengo.String{Value: name})
		} else if o != nil {
			o, _ = c.thread.Index(o, &tengo.String{Value: name})
		}
	}
	return o
}

// resultMethods returns the methods of what the call at the end of text would give.
func (c completer) resultMethods(text string) *machine.Record {
	r := &machine.Record{}
	open, _ := unclosed(strings.TrimSuffix(text, ")"))
	if !strings.HasSuffix(text, ")") || len(open) == 0 {
		return r
	}
	f, _ := c.resolve(text[:open[len(open)-1].at], true).(*function)
	for _, t := range c.engine.types {
		if f != nil && !f.mayReturn(t) {
			continue
		}
		for _, method := range t.methods {
			r.Names, r.Values = append(r.Names, method.decl.Name), append(r.Values, method)
		}
	}
	return r
}

func (c completer) members(text string) []string {
	o := c.resolve(text, false)
	if strings.HasSuffix(text, ")") {
		o = c.resultMethods(text)
	}
	if v, ok := o.(*value); ok {
		names := v.memberNames()
		return slices.Concat(suffixed(names[:len(v.kind.methods)], "("), names[len(v.kind.methods):])
	}
	names, values, _ := machine.Entries(o)
	names = slices.Clone(names)
	for i, v := range values {
		if v.CanCall() {
			names[i] += "("
		}
	}
	return names
}

// parameter returns the declaration of the argument or option that is being typed
// at the offset, and whether one of its keys belongs there.
func (c completer) parameter(text string, open []bracket, offset int) (p *param, wantsKey bool) {
	n := len(open)
	inMap := n > 1 && text[open[n-1].at] == '{'
	if inMap {
		n--
	}
	if n == 0 || text[open[n-1].at] != '(' {
		return nil, false
	}
	f, ok := c.resolve(text[:open[n-1].at], true).(*function)
	if !ok || open[n-1].item >= len(f.params) {
		return nil, false
	}
	p = f.params[open[n-1].item]
	if !inMap {
		return p, false
	}
	name, _, inValue := strings.Cut(text[min(open[n].itemAt, offset):offset], ":")
	if !inValue {
		return p, p.Keys != nil
	}
	p, _ = p.key(strings.TrimSpace(name))
	return p, false
}

// keys returns the keys that the map typed so far does not have yet.
func (completer) keys(p *param, typed string) []string {
	words := strings.FieldsFunc(typed, func(r rune) bool { return !isWordRune(r) && r != ':' })
	var names []string
	for _, key := range p.keys {
		if !slices.ContainsFunc(words, func(w string) bool { return strings.HasPrefix(w, key.Name+":") }) {
			names = append(names, key.Name+": ")
		}
	}
	return names
}
