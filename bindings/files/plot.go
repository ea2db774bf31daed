package files

import "github.com/tscript/tscript/runtime"

func plotModule() runtime.Module { return runtime.Module{Name: "plot"} }
