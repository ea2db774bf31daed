package runtime

import (
	"fmt"
	"slices"
	"strings"
)

// Gives words the kind of the function's result, as in "a dist", or is "" if the
// function states none.
func (f Func) Gives() string {
	if f.Returns == "" {
		return ""
	}
	return strings.Replace(Param{Kind: f.Returns}.kindText(), "a map", "a record", 1)
}

// mayReturn reports whether the function's result can be of a type. One that states
// no kind may give anything.
func (f *function) mayReturn(t *valueType) bool {
	if f.decl.Returns == "" || f.decl.Returns == Any {
		return true
	}
	return slices.Contains(strings.Split(string(f.decl.Returns), "|"), t.Name)
}

// Forms writes a value, such as that of a [Reply], in each of the rich forms that
// its [Type] offers, by media type. It returns nil for a value that has only text.
func (e *Engine) Forms(v any) (map[string]string, error) {
	t := e.typeOf(v)
	if t == nil || len(t.Forms) == 0 {
		return nil, nil
	}
	forms := make(map[string]string, len(t.Forms))
	for mediaType, write := range t.Forms {
		text, err := write(v)
		if err != nil {
			return nil, fmt.Errorf("%s as %s: %w", t.Name, mediaType, err)
		}
		forms[mediaType] = text
	}
	return forms, nil
}

// typeOf returns the declared type that holds a Go value, or nil.
func (e *Engine) typeOf(v any) *valueType {
	for _, t := range e.types {
		if t.Holds(v) {
			return t
		}
	}
	return nil
}
