package runtime

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/source"
)

// entry is an input that worked.
type entry struct {
	*compile.Code
	valued bool // it ended in a value, which the prompt showed
}

// Script returns the inputs that worked as one script, which prints the same
// values when it is run with the session's seed. importName says how the script
// should import a file that an input imported.
func (s *Session) Script(importName func(file string) string) string {
	var modules, shadowed []string
	mentioned := map[string]bool{}
	for _, e := range s.history {
		shadowed = append(shadowed, e.Shadowed...)
		for _, use := range e.Implied {
			modules = append(modules, use.Name)
		}
		for name := range e.Mentions {
			mentioned[name] = true
		}
	}
	slices.Sort(modules)
	// A module whose name a variable takes later is imported where it is used.
	modules = slices.DeleteFunc(slices.Compact(modules), func(name string) bool { return slices.Contains(shadowed, name) })

	var b strings.Builder
	if s.options.seed != 1 {
		fmt.Fprintf(&b, "// Run this with the seed %d.\n", s.options.seed)
	}
	for _, name := range modules {
		fmt.Fprintf(&b, "%s := import(%q)\n", name, name)
	}
	if mentioned[last] || slices.ContainsFunc(s.history, entry.assignsLast) {
		mentioned[last] = true
		b.WriteString(last + " := undefined\n")
	}
	var body strings.Builder
	needsHelp := false
	for _, e := range s.history {
		if e.isHelp() {
			continue
		}
		needsHelp = needsHelp || e.Mentions["help"] && s.variable("help") == nil
		text := strings.TrimSpace(e.edited(modules, mentioned[last], importName))
		if text != "" {
			body.WriteString(text + "\n")
		}
	}
	if needsHelp {
		b.WriteString("help := func(...topic) {} // only a prompt has help\n")
	}
	return strings.TrimLeft(b.String()+"\n"+body.String(), "\n")
}

func (e entry) statements() []parser.Stmt {
	return source.Statements(e.Tree)
}

// isHelp reports whether the input only asked for help.
func (e entry) isHelp() bool {
	all := e.statements()
	if len(all) != 1 || e.valued {
		return false
	}
	s, ok := all[0].(*parser.ExprStmt)
	return ok && strings.HasPrefix(s.String(), "help(")
}

func (e entry) assignsLast() bool {
	return slices.ContainsFunc(e.Tree.Stmts, func(s parser.Stmt) bool { return target(s) == last })
}

// target returns the variable that a statement assigns to, or "".
func target(s parser.Stmt) string {
	if a, ok := s.(*parser.AssignStmt); ok {
		if id, ok := a.LHS[0].(*parser.Ident); ok {
			return id.Name
		}
	}
	return ""
}

// edit replaces the text from start to end.
type edit struct {
	start, end int
	text       string
}

// edited returns the input as a script needs it: a repeated := becomes =, and a
// final value is printed.
func (e entry) edited(modules []string, keepLast bool, importName func(string) string) string {
	text := e.File.Text
	var edits []edit
	if strings.HasPrefix(text, "#!") {
		edits = append(edits, edit{0, 2, "//"})
	}
	for _, s := range e.statements() {
		a, ok := s.(*parser.AssignStmt)
		if ok && a.Token == token.Define && (slices.Contains(e.Redeclared, a.TokenPos) || slices.Contains(modules, target(s))) {
			at := e.File.Offset(a.TokenPos)
			edits = append(edits, edit{at, at + 1, ""})
		}
	}
	for _, use := range e.Implied {
		if at := e.File.Offset(use.NamePos); !slices.Contains(modules, use.Name) {
			edits = append(edits, edit{at, at + len(use.Name), fmt.Sprintf("import(%q)", use.Name)})
		}
	}
	for _, i := range e.Imports {
		at := e.File.Offset(i.Pos)
		start := at + strings.IndexAny(text[at:], "\"`")
		if quoted, err := strconv.QuotedPrefix(text[start:]); err == nil {
			edits = append(edits, edit{start, start + len(quoted), strconv.Quote(importName(i.File))})
		}
	}
	edits = append(edits, e.finalValue(keepLast)...)
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(b.start, a.start) })
	for _, edit := range slices.Compact(edits) {
		text = text[:edit.start] + edit.text + text[edit.end:]
	}
	return text
}

// finalValue prints the input's last expression. An export, which would end the
// whole script, is printed too.
func (e entry) finalValue(keepLast bool) []edit {
	all := e.statements()
	if len(all) == 0 {
		return nil
	}
	final := all[len(all)-1]
	start := e.File.Offset(final.Pos())
	head := edit{start, start, ""}
	switch final := final.(type) {
	case *parser.ExportStmt:
		head.end = e.File.Offset(final.Result.Pos())
	case *parser.ExprStmt:
	default:
		return nil
	}
	if !e.valued {
		return []edit{head}
	}
	end := e.File.CodeEnd()
	if keepLast {
		head.text = last + " = "
		return []edit{head, {end, end, "; print(" + last + ")"}}
	}
	head.text = "print("
	return []edit{head, {end, end, ")"}}
}
