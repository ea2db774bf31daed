package trace

import (
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
)

func TestAdviceSpeaksGo(t *testing.T) {
	for keyed, want := range map[string]string{
		`give values: "counter" if so, or values: "amount"`: `give Options.Values = "counter" if so, or Options.Values = "amount"`,
		`column "dt" falls; give time_column: "dt" if so, or column for a row`: `column "dt" falls; ` +
			`give Options.TimeColumn = Named("dt") if so, or Options.Column for a row`,
		`pick one with where: {"port": "a}", 2: "b"}`: `pick one with Options.Where = []Filter{{Named("port"), "a}"}, {Index(2), "b"}}`,
		`speed, as in speed: "1 Gbit/s", turns them`:  `Options.Speed, as in Options.Speed = 1e9 / 8, turns them`,
		`duplicates: "keep" keeps them`:               `CallOptions.KeepDuplicates keeps them`,
		`as in dt: 0.01`:                              `as in Options.Dt = 0.01`,
		`negative; check values and column`:           `negative; check Options.Values and Options.Column`,
		`give column or end_column, one of 0`:         `give Options.Column or CallOptions.EndColumn, one of 0`,
		`start is "x"; zone says which`:               `Options.Start is "x"; Options.Zone says which`,
		`too long; check column "d"`:                  `too long; check column "d"`,
		`"give unit: 5" is missing in the values`:     `"give unit: 5" is missing in the values`,
	} {
		got := Options{}.advised(t.Context(), keyed)
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestReadersAdviseTheirCaller(t *testing.T) {
	heard := ""
	ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { heard += m }})
	_, err := Series(ctx, write(t, "time,util %\n0,5\n10,7\n"), Options{})
	if err != nil || !strings.Contains(heard, "Options.Speed = 1e9 / 8") {
		t.Errorf("warned %q, %v", heard, err)
	}
	_, err = Table(ctx, write(t, "a\n1\n"), TableOptions{Skip: 9})
	if err == nil || !strings.Contains(err.Error(), "TableOptions.Skip is 9") {
		t.Errorf("for Go: %v", err)
	}
	_, err = Table(WithOptionKeys(ctx), write(t, "a\n1\n"), TableOptions{Skip: 9})
	if err == nil || !strings.Contains(err.Error(), ": skip is 9") {
		t.Errorf("by keys: %v", err)
	}
}
