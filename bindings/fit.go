package bindings

import "github.com/tscript/tscript/runtime"

func fitModule() runtime.Module { return runtime.Module{Name: "fit"} }
