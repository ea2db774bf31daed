package files

import "github.com/tscript/tscript/runtime"

func reportModule() runtime.Module { return runtime.Module{Name: "report"} }
