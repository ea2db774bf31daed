package bindings

import "github.com/tscript/tscript/runtime"

func tableModule() runtime.Module { return runtime.Module{Name: "table"} }
