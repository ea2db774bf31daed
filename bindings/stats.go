package bindings

import "github.com/tscript/tscript/runtime"

func statsModule() runtime.Module { return runtime.Module{Name: "stats"} }
