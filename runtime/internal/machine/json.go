package machine

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/d5/tengo/v2"
)

// JSON encodes a value at full precision. Maps have sorted keys, records keep
// their order and lose their functions, and a number that is not finite becomes
// "inf", "-inf" or "nan".
func (t *Thread) JSON(o tengo.Object) (string, error) {
	if _, err := t.Measure(o); err != nil {
		return "", err
	}
	p := &printer{t: t}
	p.json(o)
	return p.buf.String(), p.err
}

func (p *printer) json(o tengo.Object) {
	if !p.within() {
		return
	}
	if elements, ok := Elements(o); ok {
		p.separated("[", ",", "]", len(elements), func(i int) { p.json(elements[i]) })
		return
	}
	if names, values, ok := Entries(o); ok {
		var kept []int
		for i, value := range values {
			if !value.CanCall() {
				kept = append(kept, i)
			}
		}
		p.separated("{", ",", "}", len(kept), func(i int) {
			p.marshal(names[kept[i]])
			p.buf.WriteByte(':')
			p.json(values[kept[i]])
		})
		return
	}
	switch o := o.(type) {
	case Value:
		var plain tengo.Object
		if plain, p.err = o.Plain(p.t); p.err == nil {
			p.json(plain)
		}
	case *tengo.Float:
		if math.IsNaN(o.Value) || math.IsInf(o.Value, 0) {
			p.buf.WriteString(strconv.Quote(FormatFloat(o.Value, -1)))
		} else {
			p.marshal(o.Value)
		}
	case *tengo.Error:
		p.json(&Record{Names: []string{"error"}, Values: []tengo.Object{o.Value}})
	case *tengo.Int, *tengo.String, *tengo.Bool, *tengo.Char, *tengo.Bytes, *tengo.Time, *tengo.Undefined:
		p.marshal(tengo.ToInterface(o))
	default:
		p.marshal(o.String())
	}
}

func (p *printer) marshal(v any) {
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	encoder.SetEscapeHTML(false) // as in Tengo, where json.html_escape does that
	if p.err = encoder.Encode(v); p.err == nil {
		p.buf.Write(bytes.TrimSuffix(data.Bytes(), []byte("\n")))
	}
}

// jsonDepth returns how deeply the brackets of a JSON text are nested.
func jsonDepth(data []byte) (deepest int) {
	depth, quoted := 0, false
	for i := 0; i < len(data); i++ {
		c := data[i]
		switch {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case !quoted && slices.Contains([]byte("[{"), c):
			depth++
			deepest = max(deepest, depth)
		case !quoted && slices.Contains([]byte("]}"), c):
			depth--
		}
	}
	return deepest
}
