package bindings

import "github.com/tscript/tscript/runtime"

func distModule() runtime.Module { return runtime.Module{Name: "dist"} }
