package bindings

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/runtime"
)

// stateKey is a state of a chain in a form that can be compared. It is one byte for
// the shape, and then each number in eight bytes that sort as the numbers do.
type stateKey string

const (
	numberShape = iota
	listShape
	firstMapShape
)

// longestState keeps a list that grows with every move from filling the memory.
const longestState = 256

// stateShapes holds the sorted names of each kind of map among a chain's states.
type stateShapes [][]string

var errStateKind = errors.New("a state must be a number, or a list or map of numbers")

// key encodes a script value. It notes a new kind of map in shapes.
func (shapes *stateShapes) key(state any) (stateKey, error) {
	var room [1 + 8*8]byte
	key := append(room[:0], listShape)
	var numbers []any
	switch v := state.(type) {
	case []any:
		numbers = v
	case []float64:
		for _, x := range v {
			numbers = append(numbers, x)
		}
	case runtime.Record:
		fields := map[string]any{}
		for _, f := range v {
			fields[f.Name] = f.Value
		}
		return shapes.key(fields)
	case map[string]any:
		shape := shapes.of(v)
		if firstMapShape+shape > math.MaxUint8 {
			return "", errors.New("the states are maps of more than 250 sets of keys")
		}
		key[0] = byte(firstMapShape + shape)
		for _, name := range (*shapes)[shape] {
			numbers = append(numbers, v[name])
		}
	default:
		key[0], numbers = numberShape, []any{state}
	}
	if len(numbers) > longestState {
		return "", fmt.Errorf("a state has more than %d numbers; if it grows with every move, the chain has no end", longestState)
	}
	for _, number := range numbers {
		x, ok := asNumber(number)
		if !ok || !(math.Abs(x) <= 1<<53) {
			return "", fmt.Errorf("%w, none beyond 2^53 in size", errStateKind)
		}
		key = appendSorting(key, x)
	}
	return stateKey(key), nil
}

// of returns the place of a map's names.
func (shapes *stateShapes) of(state map[string]any) int {
	for i, names := range *shapes {
		lacks := func(name string) bool { return state[name] == nil }
		if len(names) == len(state) && !slices.ContainsFunc(names, lacks) {
			return i
		}
	}
	*shapes = append(*shapes, slices.Sorted(maps.Keys(state)))
	return len(*shapes) - 1
}

func appendSorting(key []byte, x float64) []byte {
	bits := math.Float64bits(math.Abs(x)) | 1<<63
	if x < 0 {
		bits = ^bits
	}
	return binary.BigEndian.AppendUint64(key, bits)
}

func (k stateKey) len() int { return len(k) / 8 }

func (k stateKey) at(i int) float64 {
	bits := binary.BigEndian.Uint64([]byte(k[1+8*i:][:8]))
	if bits>>63 == 0 {
		return -math.Float64frombits(^bits &^ (1 << 63))
	}
	return math.Float64frombits(bits &^ (1 << 63))
}

// value decodes a state. Whole numbers come back as integers, which can index a list.
func (shapes stateShapes) value(k stateKey) any {
	number := func(i int) any {
		x := k.at(i)
		if x == float64(int(x)) {
			return int(x) // which reaches the script without reflection
		}
		if x == math.Trunc(x) {
			return int64(x)
		}
		return x
	}
	switch k[0] {
	case numberShape:
		return number(0)
	case listShape:
		list := make([]any, k.len())
		for i := range list {
			list[i] = number(i)
		}
		return list
	}
	fields := make(map[string]any, k.len())
	for i, name := range shapes[k[0]-firstMapShape] {
		fields[name] = number(i)
	}
	return fields
}

// text returns a state as a script writes it.
func (shapes stateShapes) text(k stateKey) string {
	parts := make([]string, k.len())
	for i := range parts {
		parts[i] = strconv.FormatFloat(k.at(i), 'g', 16, 64)
		if k[0] >= firstMapShape {
			parts[i] = shapes[k[0]-firstMapShape][i] + ": " + parts[i]
		}
	}
	text := strings.Join(parts, ", ")
	switch k[0] {
	case numberShape:
		return text
	case listShape:
		return "[" + text + "]"
	}
	return "{" + text + "}"
}
