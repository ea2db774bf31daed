package runtime_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/runtime"
)

func ExampleEngine_Formula() {
	engine, err := runtime.New(runtime.Options{Modules: bindings.Core()})
	if err != nil {
		log.Fatal(err)
	}
	formula, err := engine.Formula("100 * erlang.b(trunks, load)", "trunks", "load")
	if err != nil {
		log.Fatal(err)
	}
	percent, err := formula.Eval(context.Background(), 10, 7)
	fmt.Printf("%.4f %v\n", percent, err)
	// Output: 7.8741 <nil>
}

func ExampleProgram_Run() {
	engine := must(runtime.New(runtime.Options{Modules: bindings.Core()}))
	program := must(engine.Compile("study.tengo", []byte(`
study := import("study"); erlang := import("erlang")
load := study.param("load", 5.0, "The offered load.")
export {blocking: erlang.b(study.param("trunks", [10]), load), spare: 1/2}`)))

	result := must(program.Run(context.Background(), map[string]any{"load": 7.0, "trunks": []float64{10, 12}}))
	exports := result.Exports.(map[string]any)
	fmt.Printf("%.4f\n", exports["blocking"].([]float64))
	fmt.Println("a warning at", result.Warnings[0].Position)
	// Output:
	// [0.0787 0.0271]
	// a warning at study.tengo:4:72
}

func ExampleModule() {
	probe := runtime.Module{Name: "probe", Funcs: []runtime.Func{{
		Name: "peak",
		Help: "The highest rate among some samples.",
		Params: []runtime.Param{
			{Name: "samples", Kind: runtime.Numbers, Range: "[0, inf)"},
			{Name: "options", Keys: []runtime.Param{{Name: "dt", Range: "(0, inf)", Default: 1}}},
		},
		Run: func(c *runtime.Call) (any, error) {
			samples := c.Floats("samples")
			if len(samples) == 0 {
				return nil, errors.New("there are no samples")
			}
			return runtime.Record{{Name: "rate", Value: slices.Max(samples) / c.Float("dt")}}, nil
		},
	}}}
	engine := must(runtime.New(runtime.Options{Modules: append(bindings.Core(), probe)}))
	formula := must(engine.Formula("probe.peak([3, x, 4], {dt: 0.5}).rate", "x"))
	fmt.Println(formula.Eval(context.Background(), 9))
	// Output: 18 <nil>
}

func ExampleError() {
	engine := must(runtime.New(runtime.Options{Modules: bindings.Core()}))
	_, err := engine.Formula("2 * load^2", "load")
	var failure *runtime.Error
	if errors.As(err, &failure) {
		fmt.Println("column", failure.Column)
	}
	fmt.Println(err)
	// Output:
	// column 9
	// formula:1:9: ^ is exclusive or, not a power; use pow(x, y)
	//   1 | 2 * load^2
	//     |         ^
}

func ExampleLimits() {
	engine := must(runtime.New(runtime.Options{Modules: bindings.Core(), Limits: runtime.Limits{Memory: 64 << 20}}))
	formula := must(engine.Formula("vec.linspace(0, 1, n).mean()", "n"))
	_, err := formula.Eval(context.Background(), 4e9)
	fmt.Println(errors.Is(err, runtime.ErrLimit))
	// Output: true
}

func ExampleSession() {
	session := must(runtime.New(runtime.Options{Modules: bindings.Core()})).NewSession()
	for _, input := range []string{"load := 7", "erlang.b(10, load)", "load = 0; 1/load", "[_, load]"} {
		reply, err := session.Eval(context.Background(), "input", input)
		fmt.Printf("%q %v\n", reply.Text, err != nil)
	}
	// Output:
	// "" false
	// "0.0787409" false
	// "" true
	// "[0.0787409, 7]" false
}

func ExampleEngine_Check() {
	engine := must(runtime.New(runtime.Options{Modules: bindings.Core()}))
	const script = `erlang := import("erlang")
print(erlang.b(-10, 7))
print(trunks)`
	for _, mistake := range engine.Check("study.tengo", []byte(script)) {
		fmt.Println(mistake.Line, mistake.Message)
	}
	// Output:
	// 2 erlang.b: servers is -10; it must be at least 0
	// 3 unknown name "trunks"
}

func ExampleEngine_Forms() {
	type level float64
	gauge := runtime.Module{
		Name: "gauge",
		Types: []runtime.Type{{Name: "level", Holds: runtime.Is[level], Forms: map[string]func(any) (string, error){
			"text/html": func(v any) (string, error) { return fmt.Sprintf(`<meter value="%g"></meter>`, v), nil },
		}}},
		Funcs: []runtime.Func{{
			Name: "of", Params: []runtime.Param{{Name: "share", Range: "[0, 1]"}}, Returns: "level",
			Run: func(c *runtime.Call) (any, error) { return level(c.Float("share")), nil },
		}},
	}
	engine := must(runtime.New(runtime.Options{Modules: append(bindings.Core(), gauge)}))
	reply := must(engine.NewSession().Eval(context.Background(), "cell", `gauge.of("70%")`))
	fmt.Println(must(engine.Forms(reply.Value))["text/html"])
	// Output: <meter value="0.7"></meter>
}
