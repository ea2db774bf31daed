package files

import "github.com/tscript/tscript/runtime"

func traceModule() runtime.Module { return runtime.Module{Name: "trace"} }
