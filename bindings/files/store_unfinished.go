package files

import (
	"slices"

	"github.com/d5/tengo/v2/parser"
	"github.com/d5/tengo/v2/token"

	"github.com/tscript/tscript/runtime"
)

// unfinishedTable stands for a table of which a shard lacks points. A script can
// hold it and print it, and any other use is an error. So whatever the script goes
// on to compute, such as a second sweep, does not depend on the table.
type unfinishedTable struct{ store *Store }

// ShardModule returns what the engine of a shard needs besides [Modules].
func ShardModule() runtime.Module {
	// These hooks cannot return an error; the runtime makes one of a panic.
	return runtime.Module{Name: "study", Types: []runtime.Type{{
		Name:  "unfinished table",
		Holds: runtime.Is[unfinishedTable],
		Show: func(v any, _ runtime.Terminal) string {
			if v.(unfinishedTable).store.Sweeping() { // a point's output is stored
				panic(errUnfinished)
			}
			return ""
		},
		Text:   func(any) string { panic(errUnfinished) },
		Fields: func(any) runtime.Record { panic(errUnfinished) },
	}}}
}

// String keeps Go code from taking the value's text for the table's. Package fmt
// recovers from a panic, but not from another while it prints the first.
func (unfinishedTable) String() string { panic(unprintable{}) }

type unprintable struct{}

func (unprintable) String() string { panic(errUnfinished) }

func (s *Store) standIn() (any, error) {
	if !s.passable {
		return nil, errUnfinished
	}
	return unfinishedTable{s}, nil
}

// noticesEveryUse reports whether the scripts are free of the few ways to look at
// an unfinished table without an error: asking for its type, or comparing it.
// Comparing with a literal gives the same for any table.
func noticesEveryUse(sources []runtime.Source) bool {
	literals := []token.Token{token.Int, token.Float, token.Char, token.String, token.True, token.False, token.Undefined}
	for _, source := range sources {
		file := parser.NewFileSet().AddFile(source.Name, -1, len(source.Text))
		scanner := parser.NewScanner(file, []byte(source.Text), nil, 0)
		afterLiteral, comparing := false, false
		for kind, text, _ := scanner.Scan(); kind != token.EOF; kind, text, _ = scanner.Scan() {
			literal := slices.Contains(literals, kind)
			if comparing && !literal || kind == token.Ident && (text == "type_name" || text == "is_iterable") {
				return false
			}
			afterLiteral, comparing = literal, !afterLiteral && (kind == token.Equal || kind == token.NotEqual)
		}
	}
	return true
}
