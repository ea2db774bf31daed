package runtime

import (
	"encoding/json"
	"fmt"
)

// Record is a result with named fields in a fixed order.
type Record []Field

// Field is one field of a [Record]. A Value of type [Func] is a method of the
// record. Among a Type's Fields, one of type func() any is computed when read.
type Field struct {
	Name  string
	Value any
}

// Get returns the value of the named field, or nil.
func (r Record) Get(name string) any {
	for _, f := range r {
		if f.Name == name {
			return f.Value
		}
	}
	return nil
}

// MarshalJSON writes the record as an object in the order of its fields, without
// its methods, so that a host can pass a script's exports to encoding/json.
func (r Record) MarshalJSON() ([]byte, error) {
	out := []byte{'{'}
	for _, f := range r {
		switch f.Value.(type) {
		case Func, *Function, func() any:
			continue
		}
		value, err := json.Marshal(f.Value)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.Name, err)
		}
		if len(out) > 1 {
			out = append(out, ',')
		}
		name, _ := json.Marshal(f.Name) // a string always encodes
		out = append(append(append(out, name...), ':'), value...)
	}
	return append(out, '}'), nil
}
