package files_test

import (
	"crypto/sha256"
	"testing"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
)

func TestStoreNeverReusesStaleFetches(t *testing.T) {
	var answer string
	server := runtime.Module{Name: "server", Funcs: []runtime.Func{{Name: "fetch", Run: func(c *runtime.Call) (any, error) {
		provenance.NoteFetch(c.Context(), "a query", sha256.Sum256([]byte(answer)))
		return answer, nil
	}}}}
	engine, err := runtime.New(runtime.Options{Modules: append(bindings.Core(), server)})
	if err != nil {
		t.Fatal(err)
	}
	const (
		opening = `sweep := import("study").sweep; fetch := import("server").fetch; `
		before  = opening + `x := fetch(); sweep({i: [1]}, func(p) { return x })`
		within  = opening + `sweep({i: [1]}, func(p) { return sweep({j: [1]}, func(q) { return fetch() })[0].value })`
	)
	dir := t.TempDir()
	for i, c := range []struct {
		script, answer string
		computed       int
	}{{before, "a", 1}, {before, "a", 0}, {before, "b", 1}, {within, "a", 1}, {within, "b", 1}} {
		answer = c.answer
		program, err := engine.Compile("study.tengo", []byte(c.script))
		if err != nil {
			t.Fatal(err)
		}
		store, err := files.OpenStore(dir, files.StoreOptions{})
		if err != nil {
			t.Fatal(err)
		}
		_, err = program.Run(files.With(t.Context(), files.Run{Sources: program.Sources(), Store: store}), nil)
		if got := store.Tally().Computed; err != nil || got != c.computed {
			t.Errorf("run %d computed %d points, want %d; %v", i, got, c.computed, err)
		}
	}
}
