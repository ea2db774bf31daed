package bindings

import "github.com/tscript/tscript/runtime"

func studyModule() runtime.Module {
	return runtime.Module{
		Name:  "study",
		Help:  "Parameters, sweeps, searches and checks for study scripts.",
		Funcs: []runtime.Func{paramFunc()},
	}
}
