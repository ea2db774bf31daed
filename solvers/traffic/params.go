package traffic

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
)

// Param is one parameter of a source, as a script names and sees it. Its value
// is a float64, an int, a bool, a string, a dist.Dist, a [Source], or a list of
// numbers, laws, sources or bells, or a matrix of numbers or laws.
type Param struct {
	Name  string
	Value any
}

// Params returns the parameters that s was built from, in the order of its String.
func Params(s Source) []Param {
	d, ok := s.(interface{ params() []Param })
	if !ok {
		return nil
	}
	params := slices.Clone(d.params())
	for i, p := range params {
		params[i].Value = detached(p.Value)
	}
	return params
}

// description gives the model that embeds it its String and its [Params].
type description struct {
	name string
	list []Param
}

// describe records the call traffic.name({params}).
func describe(name string, params ...Param) description { return description{name, params} }

func (d description) params() []Param { return d.list }

// String gives the script call that rebuilds the source.
func (d description) String() string { return "traffic." + d.name + "(" + literalMap(d.list) + ")" }

func literalMap(params []Param) string {
	fields := make([]check.Field, len(params))
	for i, p := range params {
		fields[i] = check.Field{Key: p.Name, Value: literal(p.Value)}
	}
	return check.Map(fields...)
}

func lawList(laws []dist.Dist) string { return check.Join(laws, dist.Dist.String) }

func literal(value any) string {
	switch v := value.(type) {
	case float64:
		return check.Number(v)
	case string:
		return strconv.Quote(v)
	case []float64:
		return check.List(v)
	case [][]float64:
		return check.Matrix(v)
	case []Source:
		return check.Join(v, Source.String)
	case []Bell:
		return check.Join(v, Bell.String)
	case []dist.Dist:
		return lawList(v)
	case [][]dist.Dist:
		return check.Join(v, lawList)
	}
	return fmt.Sprint(value)
}

// detached copies lists, so that a caller cannot change the model.
func detached(value any) any {
	switch v := value.(type) {
	case []float64:
		return slices.Clone(v)
	case [][]float64:
		return cloneRows(v)
	case []Source:
		return slices.Clone(v)
	case []Bell:
		return slices.Clone(v)
	case []dist.Dist:
		return slices.Clone(v)
	case [][]dist.Dist:
		return cloneRows(v)
	}
	return value
}

func cloneRows[T any](rows [][]T) [][]T {
	out := make([][]T, len(rows))
	for i, row := range rows {
		out[i] = slices.Clone(row)
	}
	return out
}
