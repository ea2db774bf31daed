// Package bindings offers the solvers to scripts, as modules for package runtime.
//
// A binding checks arguments, calls Go and hands back the result; the
// mathematics is in the packages under solvers. The modules that touch files are
// in package files, so that a program which embeds formulas neither links them
// nor exposes them.
package bindings

import "github.com/tscript/tscript/runtime"

// Core returns the modules that touch no file, clock or process. They exchange
// values, so give an engine all of them.
func Core() []runtime.Module {
	modules := []runtime.Module{
		vecModule(),
		distModule(),
		trafficModule(),
		statsModule(),
		hurstModule(),
		fitModule(),
		erlangModule(),
		queueModule(),
		networkModule(),
		markovModule(),
		linkModule(),
		accessModule(),
		simModule(),
		studyModule(),
		tableModule(),
		unitsModule(),
	}
	for i := range modules {
		modules[i].Pure = true
	}
	return modules
}
