package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

// Text is a string that comes back exactly, also if it is not UTF-8, which a JSON
// string cannot hold.
type Text string

type rawText struct {
	Base64 []byte `json:"base64"`
}

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) {
	if utf8.ValidString(string(t)) {
		return json.Marshal(string(t))
	}
	return json.Marshal(rawText{[]byte(t)})
}

// UnmarshalJSON implements json.Unmarshaler.
func (t *Text) UnmarshalJSON(data []byte) error {
	if len(data) == 0 || data[0] != '{' {
		return json.Unmarshal(data, (*string)(t))
	}
	var raw rawText
	err := json.Unmarshal(data, &raw)
	*t = Text(raw.Base64)
	return err
}

// Fields are cells of a row, which come back exactly.
type Fields []table.Field

// wireField has its numbers as text: JSON has no infinities, and its readers
// round large integers.
type wireField struct {
	Name   Text   `json:"name"`
	Kind   string `json:"kind"`
	Value  Text   `json:"value,omitempty"`
	Lo     string `json:"lo,omitempty"`
	Hi     string `json:"hi,omitempty"`
	StdErr string `json:"stderr,omitempty"`
}

// timeFormat holds a time's seconds since 1970, its nanoseconds and its zone's offset in
// seconds. RFC 3339 would not read back a year of five digits, which a forecast can reach.
const timeFormat = "%d %d %d"

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func toWire(f table.Field) wireField {
	w := wireField{Name: Text(f.Name), Value: Text(f.Cell.Text())}
	x, _ := f.Cell.Float()
	switch f.Cell.Kind() {
	case table.KindMissing:
		w.Kind = "missing"
	case table.KindNumber:
		w.Kind, w.Value = "number", Text(formatFloat(x))
	case table.KindInteger:
		w.Kind = "integer"
	case table.KindEstimate:
		e := f.Cell.Estimate()
		w.Kind, w.Value = "estimate", Text(formatFloat(x))
		w.Lo = formatFloat(e.Lo)
		w.Hi = formatFloat(e.Hi)
		w.StdErr = formatFloat(e.StdErr)
	case table.KindBool:
		w.Kind = "bool"
	case table.KindText:
		w.Kind = "text"
	case table.KindTime:
		t := f.Cell.Time()
		_, offset := t.Zone()
		w.Kind = "time"
		w.Value = Text(fmt.Sprintf(timeFormat, t.Unix(), t.Nanosecond(), offset))
	}
	return w
}

func (w wireField) cell() (table.Cell, error) {
	var failed error
	float := func(text string) float64 {
		x, err := strconv.ParseFloat(text, 64)
		failed = errors.Join(failed, err)
		return x
	}
	value := string(w.Value)
	switch w.Kind {
	case "missing":
		return table.Cell{}, nil
	case "number":
		x := float(value)
		return table.Number(x), failed
	case "integer":
		i, err := strconv.ParseInt(value, 10, 64)
		return table.Integer(i), err
	case "estimate":
		e := series.Estimate{Value: float(value), Lo: float(w.Lo), Hi: float(w.Hi), StdErr: float(w.StdErr)}
		return table.Estimate(e), failed
	case "bool":
		b, err := strconv.ParseBool(value)
		return table.Bool(b), err
	case "text":
		return table.Text(value), nil
	case "time":
		var seconds, nanoseconds int64
		var offset int
		_, err := fmt.Sscanf(value, timeFormat, &seconds, &nanoseconds, &offset)
		return table.Time(time.Unix(seconds, nanoseconds).In(time.FixedZone("", offset))), err
	}
	return table.Cell{}, fmt.Errorf("unknown kind %q", w.Kind)
}

// MarshalJSON implements json.Marshaler.
func (fields Fields) MarshalJSON() ([]byte, error) {
	list := make([]wireField, len(fields))
	for i, f := range fields {
		list[i] = toWire(f)
	}
	return json.Marshal(list)
}

// UnmarshalJSON implements json.Unmarshaler.
func (fields *Fields) UnmarshalJSON(data []byte) error {
	var list []wireField
	if err := json.Unmarshal(data, &list); err != nil {
		return err
	}
	*fields = nil
	for _, w := range list {
		cell, err := w.cell()
		if err != nil {
			return err
		}
		*fields = append(*fields, table.Field{Name: string(w.Name), Cell: cell})
	}
	return nil
}
