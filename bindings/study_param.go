package bindings

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
)

func paramFunc() runtime.Func {
	return runtime.Func{
		Name: "param",
		Help: "The value that the host gives a parameter, as with `--set name=value`, or else its default. " +
			"Text is read as the default's kind: a number, which may have a unit as in \"20 ms\", true or false, " +
			"or a list such as 1,2,5. Without a default, text that is a number becomes one.",
		Example: `study.param("load", 7.5, "The offered load in erlangs.")`,
		Input:   true,
		Params: []runtime.Param{
			{Name: "name", Kind: runtime.Text, Help: "The parameter's name."},
			{Name: "default", Kind: runtime.Any, Optional: true, Help: "Its value when the host gives none."},
			{Name: "help", Kind: runtime.Text, Optional: true, Help: "What `run STUDY --help` says of it."},
		},
		Returns: runtime.Any,
		Run: func(c *runtime.Call) (any, error) {
			name, value := c.Text("name"), c.Value("default")
			given, ok := c.Input(name)
			if ok {
				var need string
				value, need = conform(name, given, value)
				if need != "" {
					return nil, fmt.Errorf("%w: %s is %s; it must be %s", runtime.ErrInput, name, describe(given), need)
				}
			}
			if value != nil && (ok || value != "") { // options that are left empty would bury the others
				provenance.NoteParam(c.Context(), name, paramText(value))
			}
			return value, nil
		},
	}
}

// conform returns a given value in the kind of the default, or says what it
// would have to be. A host's value that is not text keeps its own kind, except
// that an int for a float becomes one, so that no division drops a remainder.
func conform(name string, given, like any) (value any, need string) {
	text, isText := given.(string)
	if !isText {
		i, isInt := given.(int)
		if isInt && runtime.Is[float64](like) {
			return float64(i), ""
		}
		if x, isFloat := given.(float64); isFloat && math.IsNaN(x) {
			return nil, "a number"
		}
		return given, ""
	}
	switch like := like.(type) {
	case nil:
		if x, need := parseNumber(text, false); need == "" {
			return x, ""
		}
	case float64, int:
		return parseQuantity(name, text, runtime.Is[int](like))
	case bool:
		b, err := strconv.ParseBool(strings.TrimSpace(text))
		if err != nil {
			return nil, "true or false"
		}
		return b, ""
	case []float64:
		list, need := parseList(name, text, 0.0)
		side, _ := asOperand(list)
		return side.values, need
	case []any:
		return parseList(name, text, append(like, nil)[0])
	}
	return text, ""
}

// parseQuantity reads a number that may have a unit, as a function's parameter of
// the same name would.
func parseQuantity(name, text string, preferInt bool) (value any, need string) {
	value, need = parseNumber(text, preferInt)
	if need == "" || strings.IndexAny(strings.TrimSpace(text), "0123456789.+-") != 0 {
		return value, need
	}
	x, err := bind.Quantity(runtime.Param{Name: name}, text)
	if err != nil {
		return nil, fmt.Sprintf("a number (%v)", err)
	}
	return parseNumber(strconv.FormatFloat(x, 'g', -1, 64), preferInt)
}

// parseNumber reads 010 as ten, and 1e6 as an int where the default is one.
func parseNumber(text string, preferInt bool) (value any, need string) {
	text = strings.TrimSpace(text)
	if i, err := strconv.Atoi(text); err == nil && preferInt {
		return i, ""
	}
	x, err := strconv.ParseFloat(text, 64)
	switch {
	case err != nil || math.IsNaN(x):
		return nil, "a number"
	case preferInt && x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return int(x), ""
	}
	return x, ""
}

func parseList(name, text string, like any) (list []any, need string) {
	text = strings.TrimSuffix(strings.TrimPrefix(strings.TrimSpace(text), "["), "]")
	if strings.TrimSpace(text) == "" {
		return []any{}, ""
	}
	for item := range strings.SplitSeq(text, ",") {
		value, need := conform(name, strings.Trim(item, ` "`), like)
		if need != "" {
			return nil, "a list separated by commas, each " + need
		}
		list = append(list, value)
	}
	return list, ""
}

// paramText writes a value as --set would take it.
func paramText(v any) string {
	var texts []string
	switch v := v.(type) {
	case []float64:
		for _, x := range v {
			texts = append(texts, paramText(x))
		}
	case []any:
		for _, element := range v {
			texts = append(texts, paramText(element))
		}
	default:
		return fmt.Sprint(v)
	}
	return strings.Join(texts, ",")
}
