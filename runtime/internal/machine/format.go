package machine

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/d5/tengo/v2"
)

// maxWidth is the widest field that Tengo's formatter accepts.
const maxWidth = 1e6

var (
	verbPattern   = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)%[-+# 0-9.*\[\]]*.?`) })
	digitsPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[0-9]+|\*`) })
)

// rendered stands for a container in Tengo's formatter, which would print a
// map's keys in any order.
type rendered struct {
	tengo.ObjectImpl
	name, text string
}

func (r *rendered) TypeName() string { return r.name }
func (r *rendered) String() string   { return r.text }

// format is Tengo's format, with the size of the result checked first. Ints
// serve for the verbs of floats, and whole floats for %d.
func (t *Thread) format(args []tengo.Object) (string, error) {
	layout, ok := args[0].(*tengo.String)
	if !ok {
		return "", fmt.Errorf("the format must be text, not %s", Describe(args[0]))
	}
	if len(args) == 1 {
		return layout.Value, nil
	}
	if err := t.Memory.Reserve(objectBytes * float64(strings.Count(layout.Value, "%"))); err != nil {
		return "", err
	}
	verbs := slices.DeleteFunc(verbPattern().FindAllString(layout.Value, -1), func(v string) bool { return v == "%%" })
	inOrder := !slices.ContainsFunc(verbs, func(v string) bool { return strings.ContainsAny(v, "[*") })

	values := slices.Clone(args[1:])
	bound := float64(len(layout.Value))
	for i, o := range values {
		if inOrder && i < len(verbs) {
			o = forVerb(verbs[i], o)
		}
		text, err := t.Text(o)
		if err != nil {
			return "", err
		}
		_, isValue := o.(Value)
		if isValue || children(o) != nil {
			o = &rendered{name: o.TypeName(), text: text}
		}
		values[i] = o
		uses := 1
		if !inOrder {
			uses = len(verbs)
		}
		bound += float64(uses) * float64(5*len(text)+400) // "% #x" writes five characters a byte
		if err := t.Memory.Reserve(bound); err != nil {
			return "", err
		}
	}
	if err := t.Memory.Reserve(bound + padding(verbs)); err != nil {
		return "", err
	}
	return tengo.Format(layout.Value, values...)
}

func forVerb(verb string, o tengo.Object) tengo.Object {
	switch verb[len(verb)-1] {
	case 'e', 'E', 'f', 'F', 'g', 'G':
		if x, ok := Number(o); ok {
			return &tengo.Float{Value: x}
		}
	case 'd':
		if i, ok := Whole(o); ok {
			return &tengo.Int{Value: i}
		}
	}
	return o
}

// padding bounds what the widths and precisions of the verbs add.
func padding(verbs []string) (bytes float64) {
	for _, verb := range verbs {
		for _, digits := range digitsPattern().FindAllString(verb, -1) {
			width, err := strconv.ParseFloat(digits, 64)
			if err != nil {
				width = maxWidth
			}
			bytes += min(width, 10*maxWidth)
		}
	}
	return bytes
}
