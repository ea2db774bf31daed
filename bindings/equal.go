package bindings

import (
	"fmt"
	"math"
	"path"
	"reflect"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/series"
)

// sameSeries compares the work, and not where it was read or when it was measured.
func sameSeries(a, b any) bool {
	x, y := a.(series.Series), b.(series.Series)
	return x.Dt == y.Dt && x.Unit == y.Unit && slices.Equal(x.Values, y.Values)
}

func sameEvents(a, b any) bool {
	x, y := a.(series.Events), b.(series.Events)
	return x.Unit == y.Unit && x.Origin.Equal(y.Origin) && slices.Equal(x.Times, y.Times) && slices.Equal(x.Sizes, y.Sizes)
}

// sameModel reports whether two laws or sources were built alike, whatever either has
// cached since. The text names the model but rounds its numbers, so the data count too.
func sameModel(a, b any) bool {
	return fmt.Sprint(a) == fmt.Sprint(b) && comparison{}.same(reflect.ValueOf(a), reflect.ValueOf(b))
}

// comparison is reflect.DeepEqual without the solvers' caches. It holds the pairs of
// pointers that it has followed.
type comparison map[[2]uintptr]bool

func (c comparison) same(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	if a.Type() != b.Type() {
		return false
	}
	switch a.Kind() { //nolint:exhaustive // the other kinds are comparable
	case reflect.Pointer:
		pair := [2]uintptr{a.Pointer(), b.Pointer()}
		if pair[0] == pair[1] || c[pair] {
			return true
		}
		c[pair] = true
		return c.same(a.Elem(), b.Elem())
	case reflect.Interface:
		return c.same(a.Elem(), b.Elem())
	case reflect.Struct:
		return c.sameFields(a, b)
	case reflect.Slice, reflect.Array, reflect.Map:
		return c.sameElements(a, b)
	case reflect.Func:
		return a.IsNil() && b.IsNil()
	case reflect.Float64:
		return a.Float() == b.Float() || math.IsNaN(a.Float()) && math.IsNaN(b.Float())
	}
	return a.Equal(b)
}

func (c comparison) sameFields(a, b reflect.Value) bool {
	ours := strings.HasPrefix(a.Type().PkgPath(), solversPath)
	for i := range a.NumField() {
		field := a.Type().Field(i).Type
		isCache := ours && (field.Kind() == reflect.Func || strings.HasPrefix(field.PkgPath(), "sync"))
		if !isCache && !c.same(a.Field(i), b.Field(i)) {
			return false
		}
	}
	return true
}

var solversPath = path.Dir(reflect.TypeFor[series.Series]().PkgPath())

func (c comparison) sameElements(a, b reflect.Value) bool {
	if a.Len() != b.Len() {
		return false
	}
	for key, element := range a.Seq2() {
		var other reflect.Value
		if a.Kind() == reflect.Map {
			other = b.MapIndex(key)
		} else {
			other = b.Index(int(key.Int()))
		}
		if !c.same(element, other) {
			return false
		}
	}
	return true
}
