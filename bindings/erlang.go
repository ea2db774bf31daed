package bindings

import "github.com/tscript/tscript/runtime"

func erlangModule() runtime.Module { return runtime.Module{Name: "erlang"} }
