package bindings

import "github.com/tscript/tscript/runtime"

func trafficModule() runtime.Module { return runtime.Module{Name: "traffic"} }
