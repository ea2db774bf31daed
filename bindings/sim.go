package bindings

import "github.com/tscript/tscript/runtime"

func simModule() runtime.Module { return runtime.Module{Name: "sim"} }
