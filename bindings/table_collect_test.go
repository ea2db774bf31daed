package bindings

import (
	"fmt"
	"testing"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

func TestCollectMakesTables(t *testing.T) {
	withList := runtime.Record{{Name: "p", Value: 0.5}, {Name: "states", Value: []float64{1}}, {Name: "load", Value: 7.0}}
	for want, result := range map[string]any{
		"[load p]":                  withList,
		"[given_load load]":         runtime.Record{{Name: "load", Value: 6.5}},
		"[load value lo hi stderr]": detailed{Estimate: series.NormalEstimate(1, 0.1)},
	} {
		got, err := collect("load", []float64{7}, []any{result})
		if err != nil {
			t.Fatal(err)
		}
		if names := fmt.Sprint(got.(*table.Table).Names()); names != want {
			t.Errorf("columns %s, want %s", names, want)
		}
	}
}
