package runtime

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/suggest"
)

const helpWidth = 96

// Signature returns the function's name and parameters. A ? marks what may be
// left out.
func (f Func) Signature() string { return f.Name + "(" + paramList(f.Params) + ")" }

func (f *function) signature() string { return f.name + "(" + paramList(f.decl.Params) + ")" }

func paramList(params []Param) string {
	texts := make([]string, len(params))
	for i, p := range params {
		texts[i] = p.Name
		switch {
		case p.Variadic:
			texts[i] += "..."
		case p.Keys != nil:
			texts[i] = "{" + paramList(p.Keys) + "}"
		case !p.required():
			texts[i] += "?"
		}
	}
	return strings.Join(texts, ", ")
}

// Accepts words the parameter's kind, range, choices and default.
func (p Param) Accepts() string {
	text := p.kindText()
	if p.Choices != nil {
		quoted := make([]string, len(p.Choices))
		for i, choice := range p.Choices {
			quoted[i] = strconv.Quote(choice)
		}
		text = strings.Replace(text, "text", strings.Join(quoted, ", "), 1)
	}
	if p.Range != "" {
		text += " in " + p.Range
	}
	switch {
	case p.Default != nil:
		text += "; default " + literal(p.Default)
	case p.Optional:
		text += "; optional"
	}
	return text
}

func literal(v any) string {
	switch v := v.(type) {
	case string:
		return strconv.Quote(v)
	case float64:
		return machine.FormatFloat(v, -1)
	}
	if reflect.TypeOf(v).Kind() == reflect.Slice {
		return strings.ReplaceAll(fmt.Sprint(v), " ", ", ")
	}
	return fmt.Sprint(v)
}

// Help returns the manual of a module, a type, a function such as "link.capacity"
// or a method such as "dist.mean". The empty name lists the modules.
func (e *Engine) Help(name string) (string, error) {
	if name == "" {
		return e.overview(), nil
	}
	owner, member, qualified := strings.Cut(name, ".")
	m, t := e.modules[owner], e.typeNamed(owner)
	var sections []string
	switch {
	case !qualified && (m != nil || t != nil):
		if m != nil {
			sections = append(sections, m.help())
		}
		if t != nil {
			sections = append(sections, t.help())
		}
	case !qualified && machine.Builtins()[name] != nil:
		sections = append(sections, name+" is built into the language.")
	default:
		for _, f := range e.functions() {
			if f.name == name || !qualified && f.decl.Name == name {
				sections = append(sections, f.help())
			}
		}
		if len(sections) == 0 && m != nil && slices.Contains(m.members(), member) {
			sections = append(sections, name+" belongs to Tengo's standard library.")
		}
	}
	if len(sections) == 0 {
		topics := slices.Clone(e.names)
		for _, f := range e.functions() {
			topics = append(topics, f.name)
		}
		return "", fmt.Errorf("there is no help on %q%s", name, suggest.Hint(name, topics))
	}
	return strings.Join(sections, "\n\n"), nil
}

// functions returns every declared function and method.
func (e *Engine) functions() []*function {
	var all []*function
	for _, name := range slices.Sorted(maps.Keys(e.modules)) {
		all = append(all, e.modules[name].funcs...)
	}
	for _, t := range e.types {
		all = append(all, t.methods...)
	}
	return all
}

func (e *Engine) overview() string {
	var rows [][2]string
	var standard, types []string
	for _, name := range e.names {
		m := e.modules[name]
		if len(m.funcs) > 0 {
			rows = append(rows, [2]string{name, firstSentence(m.Help)})
		} else {
			standard = append(standard, name)
		}
	}
	for _, t := range e.types {
		types = append(types, t.Name)
	}
	return "Modules:" + columns(rows) + "\n\nValues: " + strings.Join(types, ", ") +
		"\nTengo's own modules: " + strings.Join(standard, ", ")
}

func (m *module) help() string {
	head := wrap("Module "+m.Name+". "+m.Help, 0)
	if len(m.funcs) == 0 {
		return head + "\n\n  " + wrap(strings.Join(m.members(), ", "), 2)
	}
	return head + "\n" + summaries(m.funcs)
}

func (t *valueType) help() string {
	head := wrap("Values of type "+t.Name+". "+t.Help, 0)
	if len(t.methods) == 0 {
		return head
	}
	return head + "\n" + summaries(t.methods)
}

func summaries(funcs []*function) string {
	rows := make([][2]string, len(funcs))
	for i, f := range funcs {
		rows[i] = [2]string{f.decl.Name, firstSentence(f.decl.Help)}
	}
	return columns(rows)
}

func (f *function) help() string {
	text := wrap(f.signature(), 0) + "\n\n" + wrap(f.decl.Help, 0)
	var rows [][2]string
	for _, p := range f.flat {
		if p.Keys == nil {
			rows = append(rows, [2]string{p.Name, strings.TrimSpace(strings.TrimSuffix(p.Help, ".") + " (" + p.Accepts() + ")")})
		}
	}
	if len(rows) > 0 {
		text += "\n" + columns(rows)
	}
	if f.decl.Returns != "" {
		text += "\n\nThe result is " + f.decl.Gives() + "."
	}
	if f.decl.Example != "" {
		text += "\n\nExample:\n  " + strings.ReplaceAll(strings.TrimSpace(f.decl.Example), "\n", "\n  ")
	}
	return text
}

// helpOn explains a script value: a name, a module, a function or an instance.
func (e *Engine) helpOn(o tengo.Object) (string, error) {
	switch o := o.(type) {
	case *tengo.String:
		return e.Help(o.Value)
	case *function:
		return o.help(), nil
	case machine.Native:
		return e.Help(o.Name())
	case *value:
		text := o.kind.help()
		fields := o.memberNames()[len(o.kind.methods):]
		if len(fields) > 0 {
			text += "\n\n" + wrap("Fields: "+strings.Join(fields, ", "), 0)
		}
		return text, nil
	case *machine.Record:
		if o.Module != "" {
			return e.Help(o.Module)
		}
	}
	if names, _, ok := machine.Entries(o); ok {
		return wrap("This is "+machine.Describe(o)+" with the fields "+strings.Join(names, ", ")+".", 0), nil
	}
	return "This is " + machine.Article(o.TypeName()) + ".", nil
}

func firstSentence(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	i := strings.Index(text, ". ")
	if i >= 0 {
		return text[:i+1]
	}
	return text
}

// columns lays out rows of a name and a text, each on a new line.
func columns(rows [][2]string) string {
	width := 0
	for _, row := range rows {
		width = max(width, len(row[0]))
	}
	var b strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&b, "\n  %-*s  %s", width, row[0], wrap(row[1], width+4))
	}
	return b.String()
}

// wrap fills the paragraphs of a text that starts at the column indent.
func wrap(text string, indent int) string {
	var b strings.Builder
	margin := "\n" + strings.Repeat(" ", indent)
	for i, paragraph := range strings.Split(text, "\n\n") {
		if i > 0 {
			b.WriteString("\n" + margin)
		}
		column := indent
		for j, word := range strings.Fields(paragraph) {
			if j > 0 && column+1+len(word) > helpWidth {
				b.WriteString(margin)
				column = indent
			} else if j > 0 {
				b.WriteByte(' ')
				column++
			}
			b.WriteString(word)
			column += len(word)
		}
	}
	return b.String()
}
