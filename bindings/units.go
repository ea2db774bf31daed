package bindings

import "github.com/tscript/tscript/runtime"

func unitsModule() runtime.Module { return runtime.Module{Name: "units"} }
