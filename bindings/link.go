package bindings

import "github.com/tscript/tscript/runtime"

func linkModule() runtime.Module { return runtime.Module{Name: "link"} }
