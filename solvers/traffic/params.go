package traffic

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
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

// Bytes estimates the memory that s holds, for a caller that limits it.
func Bytes(s Source) int64 {
	total := int64(512)
	for _, part := range Parts(s) {
		if d, ok := part.Source.(interface{ params() []Param }); ok {
			for _, p := range d.params() {
				total += paramBytes(p.Value)
			}
		}
	}
	return total
}

func paramBytes(value any) int64 {
	switch v := value.(type) {
	case []float64:
		return 16 * int64(len(v))
	case [][]float64:
		return 48 * int64(len(v)*len(v)) // with its copies and tables of moves
	case Source:
		return Bytes(v)
	case dist.Dist:
		return dist.Bytes(v) + tableBytes
	case []dist.Dist:
		return tableBytes * int64(len(v))
	case [][]dist.Dist:
		return tableBytes * int64(len(v)*len(v))
	}
	return 16
}

// tableBytes is the size of the tail table of a light-tailed law.
const tableBytes = 8 << 10

// lawsParam shows the laws as a list if they depend on the state alone.
func lawsParam(name string, c chain.Marked) Param {
	var list []dist.Dist
	for _, row := range c.Laws {
		if len(row) > 1 {
			return Param{name, c.Laws}
		}
		list = append(list, row[0])
	}
	return Param{name, list}
}
