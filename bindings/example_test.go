package bindings_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/runtime"
)

func ExampleCore() {
	engine, err := runtime.New(runtime.Options{Modules: bindings.Core()})
	if err != nil {
		log.Fatal(err)
	}
	reply, err := engine.NewSession().Eval(context.Background(), "trunks", `erlang.servers({load: [10, 50], blocking: ["1%", "0.1%"]})`)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(reply.Value)
	// Output: [18 71]
}
