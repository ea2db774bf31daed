package bindings

import "github.com/tscript/tscript/runtime"

func queueModule() runtime.Module { return runtime.Module{Name: "queue"} }
