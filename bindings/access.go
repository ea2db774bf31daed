package bindings

import "github.com/tscript/tscript/runtime"

func accessModule() runtime.Module { return runtime.Module{Name: "access"} }
