package bindings_test

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tscript/tscript/runtime"
)

// resultJudge compares what functions return with the kinds that they state.
type resultJudge struct {
	t     *testing.T
	types []runtime.Type
	// unstated holds what each function that states no kind was seen to return.
	unstated sync.Map
}

// judgedModules returns all the modules, with each Run under a judge's eye.
func judgedModules(t *testing.T) []runtime.Module {
	t.Helper()
	modules := allModules()
	j := &resultJudge{t: t}
	for _, m := range modules {
		j.types = append(j.types, m.Types...)
	}
	for _, m := range modules {
		j.watch(m.Name, m.Funcs)
		for _, kind := range m.Types {
			j.watch(kind.Name, kind.Methods)
		}
	}
	t.Cleanup(func() {
		for name, kind := range j.unstated.Range {
			t.Errorf("%s states no result; it returned %s", name, kind)
		}
	})
	return modules
}

func (j *resultJudge) watch(owner string, funcs []runtime.Func) {
	for i, f := range funcs {
		name := owner + "." + f.Name
		stated := strings.Split(string(f.Returns), "|")
		for _, kind := range stated {
			if !j.known(kind) {
				j.t.Errorf("%s states the unknown kind %q", name, kind)
			}
		}
		if f.Run == nil {
			continue
		}
		funcs[i].Run = func(c *runtime.Call) (any, error) {
			result, err := f.Run(c)
			kinds := j.kindsOf(result)
			switch {
			case err != nil:
			case f.Returns == "":
				j.unstated.Store(name, kinds[0])
			case !slices.ContainsFunc(append(kinds, runtime.Any), func(k runtime.Kind) bool { return slices.Contains(stated, string(k)) }):
				j.t.Errorf("%s states the result %s, but returned %s", name, f.Returns, kinds[0])
			}
			return result, err
		}
	}
}

func (j *resultJudge) known(kind string) bool {
	builtIn := []runtime.Kind{"", runtime.Number, runtime.Integer, runtime.Text, runtime.Bool, runtime.Numbers, runtime.Matrix,
		runtime.List, runtime.Map, runtime.Callable, runtime.Any, runtime.Nothing}
	return slices.Contains(builtIn, runtime.Kind(kind)) || slices.ContainsFunc(j.types, func(t runtime.Type) bool { return t.Name == kind })
}

// kindsOf returns the kinds that are true of a result, the most exact first.
func (j *resultJudge) kindsOf(v any) []runtime.Kind {
	switch v.(type) {
	case nil:
		return []runtime.Kind{runtime.Nothing}
	case runtime.Record:
		return []runtime.Kind{runtime.Map}
	case runtime.Func, *runtime.Function:
		return []runtime.Kind{runtime.Callable}
	case [][]float64:
		return []runtime.Kind{runtime.Matrix, runtime.List}
	}
	for _, t := range j.types {
		if t.Holds != nil && t.Holds(v) {
			return []runtime.Kind{runtime.Kind(t.Name)}
		}
	}
	value := reflect.ValueOf(v)
	if value.CanInt() || value.CanUint() {
		return []runtime.Kind{runtime.Integer, runtime.Number}
	}
	kinds := map[reflect.Kind]runtime.Kind{
		reflect.Float64: runtime.Number, reflect.String: runtime.Text, reflect.Bool: runtime.Bool,
		reflect.Slice: runtime.List, reflect.Map: runtime.Map,
	}
	return []runtime.Kind{kinds[value.Kind()]}
}
