package bindings

import "github.com/tscript/tscript/runtime"

func hurstModule() runtime.Module { return runtime.Module{Name: "hurst"} }
