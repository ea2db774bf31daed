// Command host is a small program that embeds tscript. It prints a user's
// formula of trunks and load for a few sizes of a trunk group:
//
//	go run ./docs/host 'tariff.monthly(trunks) + 5000 * erlang.b(trunks, load)'
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/runtime"
)

// tariff is the host's own module.
var tariff = runtime.Module{Name: "tariff", Funcs: []runtime.Func{{
	Name:    "monthly",
	Help:    "The monthly price of a trunk group.",
	Params:  []runtime.Param{{Name: "trunks", Range: "[0, inf)"}},
	Numeric: func(x []float64) (float64, error) { return 100 + 25*x[0], nil },
}}}

func main() {
	if err := tabulate(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func tabulate(args []string) error {
	if len(args) != 1 {
		return errors.New("give one formula of trunks and load")
	}
	engine, err := runtime.New(runtime.Options{
		Modules: append(bindings.Core(), tariff),
		Limits:  runtime.Limits{Time: time.Second},
		Warn:    func(w runtime.Warning) { fmt.Fprintln(os.Stderr, w) },
	})
	if err != nil {
		return err
	}
	formula, err := engine.Formula(args[0], "trunks", "load")
	if err != nil {
		return err
	}
	for trunks := 12.0; trunks <= 16; trunks += 2 {
		cost, err := formula.Eval(context.Background(), trunks, 7)
		if err != nil {
			return err
		}
		fmt.Printf("%g trunks: %.2f\n", trunks, cost)
	}
	return nil
}
