package runtime_test

import (
	"context"
	"errors"
	"fmt"
	goruntime "runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tscript/tscript/runtime"
)

const (
	cyclic  = "a := [0]; a[0] = a; "
	bigText = `s := import("text").repeat("x", 1000000); `
)

func lines(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"\n", i)
	}
	return b.String()
}

// Each of these takes down a host that runs plain Tengo.
func TestAccidentsEndAsErrors(t *testing.T) {
	e := newEngine(runtime.Options{Limits: runtime.Limits{Memory: 16 << 20, Source: 1 << 20}})
	const itself, memory = "contains itself", "memory limit"
	for _, c := range []struct{ code, want string }{
		{cyclic + "string(a)", itself},
		{cyclic + "a == a", itself},
		{cyclic + "copy(a)", itself},
		{cyclic + `format("%v", a)`, itself},
		{cyclic + `import("json").encode(a)`, itself},
		{cyclic + `"" + a`, itself},
		{cyclic + "m := {}; m[a]", itself},
		{cyclic + "m := {}; m[a] = 1", itself},
		{cyclic + "error(1)[a]", itself},
		{cyclic + "print(a)", itself},
		{cyclic + `import("fmt").println(a)`, itself},
		{cyclic + `import("text").to_upper(a)`, itself},
		{cyclic + `import("text").re_compile("x").match(a)`, itself},
		{cyclic + `import("host").echo(a)`, itself},
		{cyclic + "export a", itself},
		{"m := {}; m.e = error(m); export m", itself},
		{"a := []; for i := 0; i < 30000; i++ { a = [a] }; string(a)", "nested more than"},
		{"a := [1]; for i := 0; i < 60; i++ { a = [a, a] }; a == a", "parts"},
		{strings.Repeat("(", 100000), "nested more than"},
		{strings.Repeat("- ", 100000) + "1", "nested more than"},
		{"1" + strings.Repeat("+1", 100000), "nested more than"},
		{strings.Repeat("1?1:", 100000) + "1", "nested more than"},
		{strings.Repeat("if 1 {} else ", 50000) + "{}", "nested more than"},
		{"a := [0]\n" + strings.Repeat("a[func() {", 50) + strings.Repeat("}()] += 1", 50), "too many assignments"},
		{strings.Repeat(" ", 2<<20), "over the limit"},
		{`s := "x"; for { s += s }`, memory},
		{`b := bytes("x"); for { b += b }`, memory},
		{"a := [1]; for { a = a + a }", memory},
		{"a := []; for { a = append(a, 1) }", memory},
		{"a := []; b := range(0, 1000); for { a = append(a, b...) }", memory},
		{"a := []; b := range(0, 1000); c := []; for { splice(a, 0, 0, b...); c = append(c, copy(a)) }", memory},
		{"a := [1]; for { for x in a { a = append(a, x) } }", memory},
		{"a := 0; for { a = [a, 1] }", memory},
		{"m := {}; for i := 0; ; i++ { m[i] = i }", memory},
		{"wrap := func(f) { return func() { return f } }; f := 0; for { f = wrap(f) }", memory},
		{"wrap := func(...a) { return a }; a := 0; for { a = wrap(a) }", memory},
		{bigText + "kept := []; for i := 0; ; i++ { p := s[i:]; p[0]; kept += [p] }", memory},
		{bigText + "m := {}; for i := 0; i < 99; i++ { m[s+i] = 1 }", memory},
		{bigText + "kept := []; for i := 0; i < 99; i++ { m := {}; m[s+i] = 1; for k, _ in m { kept += [k] } }", memory},
		{bigText + "kept := []; for i := 0; i < 99; i++ { m := {}; m[s+i] = 1; kept += [copy(m)] }", memory},
		{`kept := []; for i := 0; i < 999; i++ { kept += [import("text").re_compile("(a|b){500}")] }`, memory},
		{"range(0, 1000000000000)", memory},
		{"range(-9223372036854775807, 9223372036854775807, 3)", memory},
		{"bytes(2000000000)", memory},
		{"bytes(-1)", "at least 0"},
		{`import("text").repeat("xx", 1000000000)`, memory},
		{`import("text").pad_left("x", 2000000000)`, memory},
		{`import("text").format_float(1.0, "f", 2000000000, 64)`, memory},
		{bigText + `import("text").replace(s, "x", s, -1)`, memory},
		{bigText + `import("text").re_replace("x", s, s)`, memory},
		{bigText + `import("text").join(range(0, 10000), s)`, memory},
		{bigText + `import("text").split(s, "")`, memory},
		{`import("json").decode(import("text").repeat("[", 1000000))`, "nested more than"},
		{`import("rand").perm(4000000000)`, memory},
		{bigText + `format(import("text").repeat("%[1]s", 2000), s)`, memory},
		{`format(import("text").repeat("%999999[1]d", 2000), 1)`, memory},
		{bigText + "a := range(0, 100); for i, _ in a { a[i] = s }; string(a)", memory},
		{"f := func(n) { return 1 + f(n+1) }; f(0)", "stack overflow"},
		{"f := func() { f(); f() }; f()", "stack overflow"},
		{`f := func() { return import("host").apply(f) }; f()`, "nested more than"},
		{"[" + strings.Repeat("1,", 2100) + "1]", "too long"},
		{"len(range(0, 3000)...)", "stack overflow"},
		{"len = 3", "built-in function"},
		{"for { func() { break }() }", "outside a loop"},
		{`import("host").panic()`, "boom"},
		{`import("text").format_int(1, 99)`, "text.format_int"},
		{`import("os").exit(7)`, "reaches outside"},
		{`import("./file")`, "unknown module"},
		{"func() {\n" + lines(257, "v%d := 0") + "}", "257 local variables"},
		{"x := 0\n" + lines(65537, "x=%d"), "constants"},
		{"len(" + strings.Repeat("1,", 256) + ")", "256 arguments"},
	} {
		t.Run(fmt.Sprintf("%.70s", c.code), func(t *testing.T) {
			_, err := run(t, e, c.code)
			if got := failure(t, err, c.want); got.Line == 0 || len(got.Error()) > 3000 {
				t.Errorf("it has no position, or is too long: %.500v", got)
			}
		})
	}
}

func TestLargeProgramsWithinTheLimitsAreRight(t *testing.T) {
	e := newEngine(runtime.Options{Limits: runtime.Limits{Memory: 8 << 20, Source: 1 << 20}})
	for code, want := range map[string]int{
		"export func() {\n" + lines(256, "v%[1]d := %[1]d") + "return v255 + v1 }()": 256,
		"x := 0\n" + lines(65000, "x=%d") + "export x":                               64999,
		lines(5000, "v%[1]d := %[1]d") + "export v4999":                              4999,
		// What has been freed does not count towards the limit.
		"m := {}; for i := 0; i < 150000; i++ { m[i] = 1; delete(m, i-50) }; export len(m)":            50,
		`n := 0; for i := 0; i < 200; i++ { n += len(bytes(1000000)) }; export n`:                      200_000_000,
		bigText + `kept := []; for i := 0; i < 100; i++ { kept += [(s + "y")[:1]] }; export len(kept)`: 100,
		`h := import("host"); for i := 0; i < 5000; i++ { h.echo(type_name(i)) }; export 1`:            1,
		"a := []; for i := 0; i < 50000; i++ { a = append(a, i) }; export a[49999]":                    49999,
	} {
		if result, err := run(t, e, code); err != nil || result.Exports != want {
			t.Errorf("%.60s: got %v, %v; want %d", code, result.Exports, err, want)
		}
	}
}

func TestShortPartsDoNotKeepLongTexts(t *testing.T) {
	s := newEngine(runtime.Options{}).NewSession()
	converse(t, s, bigText+`kept := []; for i := 0; i < 100; i++ { kept += [text.trim_left(s+i, "x")] }`)
	var memory goruntime.MemStats
	goruntime.GC()
	goruntime.ReadMemStats(&memory)
	if last := converse(t, s, "kept[99]"); last != "99" || memory.HeapAlloc > 80e6 {
		t.Errorf("the last part is %q, and the heap holds %d bytes", last, memory.HeapAlloc)
	}
}

func TestTimeLimit(t *testing.T) {
	release := make(chan bool)
	defer close(release)
	deaf := runtime.Module{Name: "deaf",
		Funcs: []runtime.Func{{Name: "wait", Run: func(*runtime.Call) (any, error) { return <-release, nil }}}}
	e := newEngine(runtime.Options{System: true, Modules: []runtime.Module{deaf}, Limits: runtime.Limits{Time: 20 * time.Millisecond}})
	for _, code := range []string{
		"for {}", "f := func() { return f() }; f()", "times.sleep(times.hour)", "deaf.wait()",
		"host.apply(func() { for {} })", "host.parallel(func(i) { for {} })",
	} {
		_, _, err := eval(t, e, code)
		if wantError(t, err, "time limit of 20ms"); !errors.Is(err, runtime.ErrLimit) || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s: %v matches too little", code, err)
		}
	}
}

func TestCancellationAndExit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	e := newEngine(runtime.Options{System: true, Warn: func(runtime.Warning) { cancel() }})
	_, err := must(e.Compile("c", []byte("x := 1/2; for {}"))).Run(ctx, nil)
	if !errors.Is(err, context.Canceled) || errors.Is(err, runtime.ErrLimit) {
		t.Errorf("got %v", err)
	}
	_, _, err = eval(t, e, "os.exit(7)")
	if status, ok := failure(t, err, "status 7").ExitStatus(); !ok || status != 7 {
		t.Errorf("the status is %d, %v", status, ok)
	}
}

func TestEnginesShareNoLimits(t *testing.T) {
	small, large := newEngine(runtime.Options{Limits: runtime.Limits{Memory: 1 << 20}}), newEngine(runtime.Options{})
	if _, err := run(t, small, "bytes(2000000)"); !errors.Is(err, runtime.ErrLimit) {
		t.Errorf("small: %v", err)
	}
	if _, err := run(t, large, "bytes(2000000)"); err != nil {
		t.Errorf("large: %v", err)
	}
}

// FuzzRun looks for input that ends in anything but a result or an ordinary error.
func FuzzRun(f *testing.F) {
	for _, seed := range []string{
		cyclic + "export {a: a}", "f := func(a, ...b) { for k, v in b { a += [v] }; return a }; f([], 1, 2.5)[1:]",
		`t := import("text"); t.pad_left(t.substr("abc", 1, 2), 5, "-")`, `format("%*d %[1]v", 3, 4)`,
		"m := {a: [1]}; m.a[0]++; if x := m.a; x { delete(m, \"a\") } else { splice(x, 0, 1) }",
		`h := import("host"); h.parallel(func(i) { return h.scale([i], {by: 2,}) })`, "for i := 0; i < 3; i++ { 'a' + i ? -i : ^i }",
	} {
		f.Add(seed)
	}
	e := newEngine(runtime.Options{Limits: runtime.Limits{Memory: 4 << 20, Time: 50 * time.Millisecond, Source: 4096}})
	f.Fuzz(func(t *testing.T, code string) {
		session := e.NewSession()
		_, err := session.Eval(t.Context(), "fuzz", code)
		session.Complete(code)
		session.Script(func(file string) string { return file })
		_, errRun := run(t, e, code)
		for _, err := range []error{err, errRun} {
			var typed *runtime.Error
			if err != nil && (!errors.As(err, &typed) || strings.Contains(typed.Message, "internal error") &&
				!strings.Contains(code, "panic")) {
				t.Errorf("%v", err)
			}
		}
	})
}

// Each timeout strikes at another point of its evaluation.
func TestTimeoutsSpareOtherEvaluations(t *testing.T) {
	f := must(newEngine(runtime.Options{}).Formula("s := 0; for i := 0; i < n; i++ { s += host.apply(func() { return 1 }) }; s", "n"))
	var group sync.WaitGroup
	for range 16 {
		group.Go(func() {
			for i := range 100 {
				ctx, cancel := context.WithTimeout(t.Context(), time.Duration(2*i)*time.Microsecond)
				x, err := f.Eval(ctx, 50)
				cancel()
				if x != 50 && !errors.Is(err, context.DeadlineExceeded) {
					t.Errorf("with a deadline: %v, %v", x, err)
				}
				if x, err = f.Eval(t.Context(), 20); x != 20 {
					t.Errorf("without one: %v, %v", x, err)
				}
			}
		})
	}
	group.Wait()
}
