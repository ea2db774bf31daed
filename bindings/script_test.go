package bindings_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/bindings/internal/testenv"
	"github.com/tscript/tscript/runtime"
)

func allModules() []runtime.Module { return slices.Concat(bindings.Core(), files.Modules()) }

// assertModule is what the test scripts check with.
func assertModule() runtime.Module {
	anything := func(name string) runtime.Param { return runtime.Param{Name: name, Kind: runtime.Any} }
	return runtime.Module{Name: "assert", Funcs: []runtime.Func{{
		Name: "ok", Params: []runtime.Param{{Name: "condition", Kind: runtime.Bool}},
		Run: func(c *runtime.Call) (any, error) {
			if !c.Bool("condition") {
				return nil, errors.New("it is false")
			}
			return nil, nil
		},
	}, {
		Name: "eq", Params: []runtime.Param{anything("got"), anything("want")},
		Run: func(c *runtime.Call) (any, error) {
			if got, want := fmt.Sprint(c.Value("got")), fmt.Sprint(c.Value("want")); got != want {
				return nil, fmt.Errorf("got %s, want %s", got, want)
			}
			return nil, nil
		},
	}, {
		Name: "near", Params: []runtime.Param{{Name: "got", Single: true}, {Name: "want"}, {Name: "tolerance", Default: 1e-9}},
		Run: func(c *runtime.Call) (any, error) {
			if got, want := c.Float("got"), c.Float("want"); !(math.Abs(got-want) <= c.Float("tolerance")*math.Abs(want)) {
				return nil, fmt.Errorf("got %v, want %v", got, want)
			}
			return nil, nil
		},
	}}}
}

func newEngine(t *testing.T) *runtime.Engine {
	t.Helper()
	engine, err := runtime.New(runtime.Options{
		Modules: append(judgedModules(t), assertModule()), System: true, Limits: runtime.Limits{Memory: 2 << 30, Time: -1},
	})
	if err != nil {
		t.Fatal(err)
	}
	return engine
}

func runContext(t *testing.T, out string) context.Context {
	t.Helper()
	return files.With(t.Context(), files.Run{Out: out, Version: "test", Seed: 1})
}

var mark = regexp.MustCompile(`// (error|warning|prints): (.*)$`)

// TestScripts feeds each testdata/*.tengo to a session, a statement at a time,
// from the project's root. The variable out is a scratch folder, where scripts
// also write. A statement may end in a mark, whose text the outcome must contain:
//
//	// error: TEXT      // warning: TEXT      // prints: TEXT
//
// Any other error or warning fails the test.
func TestScripts(t *testing.T) {
	t.Chdir(testenv.Root(t))
	paths, err := filepath.Glob("bindings/testdata/*.tengo")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scripts: %v", err)
	}
	engine := newEngine(t)
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".tengo"), func(t *testing.T) { runScript(t, engine, path) })
	}
}

func runScript(t *testing.T, engine *runtime.Engine, path string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(text, []byte("../shared")) {
		testenv.Shared(t, "data")
	}
	var output strings.Builder
	session, out := engine.NewSession(runtime.Output(&output)), t.TempDir()
	ctx := runContext(t, out)
	if _, err := session.Eval(ctx, "setup", fmt.Sprintf("out := %q", out)); err != nil {
		t.Fatal(err)
	}
	statement := ""
	for i, line := range strings.Split(string(text), "\n") {
		statement += line + "\n"
		output.Reset()
		reply, err := session.Eval(ctx, "statement", statement)
		if errors.Is(err, runtime.ErrIncomplete) {
			continue
		}
		statement = ""
		if fault := judge(line, output.String()+reply.Text, reply.Warnings, err); fault != "" {
			t.Errorf("%s:%d: %s", path, i+1, fault)
		}
	}
	if statement != "" {
		t.Errorf("%s ends inside a statement", path)
	}
}

func judge(line, printed string, warnings []runtime.Warning, err error) (fault string) {
	var kind, want string
	if m := mark.FindStringSubmatch(line); m != nil {
		kind, want = m[1], m[2]
	}
	var failure *runtime.Error
	switch {
	case errors.As(err, &failure):
		if kind != "error" || !strings.Contains(failure.Message, want) {
			return failure.Error()
		}
	case kind == "error":
		return "no error; want " + want
	case kind == "prints" && !strings.Contains(printed, want):
		return "printed " + printed
	case kind == "warning" && !slices.ContainsFunc(warnings, func(w runtime.Warning) bool { return strings.Contains(w.Message, want) }):
		return fmt.Sprintf("warnings %v; want %s", warnings, want)
	case kind != "warning" && len(warnings) > 0:
		return fmt.Sprint("unexpected ", warnings)
	}
	return ""
}
