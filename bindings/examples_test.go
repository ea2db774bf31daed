package bindings_test

import (
	"strings"
	"testing"

	"github.com/tscript/tscript/runtime"
)

// eachFunc visits every declared function and method.
func eachFunc(visit func(owner string, f runtime.Func)) {
	for _, m := range allModules() {
		for _, f := range m.Funcs {
			visit(m.Name, f)
		}
		for _, t := range m.Types {
			for _, f := range t.Methods {
				visit(t.Name, f)
			}
		}
	}
}

func TestExamples(t *testing.T) {
	engine := newEngine(t)
	eachFunc(func(owner string, f runtime.Func) {
		t.Run(owner+"."+f.Name, func(t *testing.T) {
			if !strings.HasSuffix(f.Help, ".") || !strings.Contains(f.Example, f.Name+"(") {
				t.Error("it needs help in whole sentences, and an example that calls it")
			}
			checkParams(t, f.Params)
			dir := t.TempDir()
			t.Chdir(dir)
			if _, err := engine.NewSession().Eval(runContext(t, dir), "example", f.Example); err != nil {
				t.Error(err)
			}
		})
	})
}

func checkParams(t *testing.T, params []runtime.Param) {
	t.Helper()
	for _, p := range params {
		if p.Help == "" && p.Keys == nil {
			t.Errorf("parameter %s has no help", p.Name)
		}
		checkParams(t, p.Keys)
	}
}
