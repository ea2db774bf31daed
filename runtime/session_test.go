package runtime_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tscript/tscript/runtime"
)

// converse feeds inputs to a session, and returns the last one's text.
func converse(t *testing.T, s *runtime.Session, inputs ...string) (text string) {
	t.Helper()
	for _, input := range inputs {
		reply, err := s.Eval(t.Context(), "input", input)
		if err != nil {
			t.Fatal(err)
		}
		text = reply.Text
	}
	return text
}

func TestSessionKeepsState(t *testing.T) {
	s := newEngine(runtime.Options{}).NewSession()
	got := converse(t, s, "x := 1", "f := func() { return 42 + x }", "for i := 0; i < 3; i++ { y := i }", "x := x + 1", "f()", "print()",
		"[_, x]")
	if got != "[44, 2]" {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(s.Variables()); got != "[{_ array [44, 2]} {f compiled-function <compiled-function>} {x int 2}]" {
		t.Errorf("variables: %s", got)
	}
}

func TestAnErrorLeavesTheSessionAsItWas(t *testing.T) {
	e := newEngine(runtime.Options{})
	const setup = "x := 1; a := [1, 2]; m := {k: 1}; count := func() { n := 0; return func() { n++; return n } }(); r := rand.rand(5); 7"
	const look = "[x, a, m, count(), _, host.seed(), rand.int(), r.int()]"
	want := converse(t, e.NewSession(), setup, look)
	s := e.NewSession()
	converse(t, s, setup)
	for _, input := range []string{
		"fresh := 1; x := 5; unknown",
		`fresh := 1; x = 5; a[0] = 9; splice(a, 0, 1); m.new = 2; delete(m, "k"); count(); host.seed(); rand.int(); r.int(); 1/0`,
		"x = 2; host.panic()", "x = 3; f := func() { f(); f() }; f()", "a[0] = a; a", "fresh",
	} {
		if _, err := s.Eval(t.Context(), "input", input); err == nil {
			t.Errorf("%s: no error", input)
		}
	}
	if got := converse(t, s, look); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestIncompleteInput(t *testing.T) {
	s := newEngine(runtime.Options{}).NewSession()
	for input, want := range map[string]bool{
		"f := func() {": true, "[1,": true, "[1, 2": true, "host.scale(1, {by: 2": true, "x := 1 +": true, "x :=": true, "`raw": true,
		"/* note": true, "true ? 1 :": true, "host.": true, "if true {\n} else": true, "(1 + // why": true,
		"1 +* 2": false, `"text`: false, "1)": false, "unknown": false, "[1 2": false,
	} {
		if _, err := s.Eval(t.Context(), "input", input+"\n"); errors.Is(err, runtime.ErrIncomplete) != want {
			t.Errorf("%q: %v", input, err)
		}
	}
}

func TestSavedScriptPrintsTheSame(t *testing.T) {
	e := newEngine(runtime.Options{Import: func(_, name string) (string, []byte, error) { return name, []byte("export 5"), nil }})
	for _, inputs := range [][]string{
		{"x := host.seed()", "x := x % 1000", "x // the value", "help(host)", "rand.float(); 1/0", "rand.float();", "print(x)", "_ * 2",
			"`a`"},
		{"f := func() { return text.to_upper(`a`) }", "text.to_lower(`B`)", "text := f()", "text + f()", `text := import("text")`,
			"text.trim_space(` c`)"},
		{"math.sqrt(2)", "math := 3", "math", `import("five") + 1`, "export {a: 1}", "f := func() {\n\treturn 1\n}\nf()",
			"x := 1; help(x)"},
	} {
		var shown, printed strings.Builder
		s := e.NewSession(runtime.Output(&shown), runtime.Seed(9))
		for _, input := range inputs {
			before := shown.String()
			reply, _ := s.Eval(t.Context(), "input", input)
			if strings.Contains(input, "help(") {
				shown.Reset()
				shown.WriteString(before)
			} else if reply.Text != "" {
				shown.WriteString(reply.Text + "\n")
			}
		}
		script := s.Script(func(file string) string { return "lib/" + file })
		program, err := e.Compile("saved", []byte(script))
		if err == nil {
			_, err = program.Run(t.Context(), nil, runtime.Output(&printed), runtime.Seed(9))
		}
		if err != nil || printed.String() != shown.String() || strings.Contains(script, `("five")`) {
			t.Errorf("%s\nprinted %q, %v\nwant %q", script, printed.String(), err, shown.String())
		}
	}
}

func TestCompletion(t *testing.T) {
	s := newEngine(runtime.Options{}).NewSession()
	converse(t, s, "hours := {first: host.record()}")
	for text, want := range map[string]string{
		"1 + ho":                        "[host hours]",
		"host.sc":                       "[scale(]",
		"math.sqrtP":                    "[sqrtPhi sqrtPi]",
		"hours.first.":                  "[a z]",
		"host.scale(len([1, 2]), {":     "[by:  method:  times: ]",
		"host.scale(1, {by: 2, ":        "[method:  times: ]",
		"host.scale(1, {by: hou":        "[hours]",
		`host.scale(1, {method: "r`:     `[rough"]`,
		"host.echo(host.scale(1,\n {ti": "[times: ]",
		`"ho`:                           "[]",
		"nothing.":                      "[]",
	} {
		if _, got := s.Complete(text); fmt.Sprint(got) != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestHelp(t *testing.T) {
	e := newEngine(runtime.Options{})
	for code, want := range map[string]string{
		"help()": "host  For tests.", "help(host)": "scale     Multiplies.\n", "help(host.scale)": "(a number in (0, 10]; default 2)",
		`help("scale")`: "Example:\n  host.scale(2, {by: 3})", "help(math)": "sqrt", "help(host.record())": "fields z, a",
	} {
		if got, _, err := eval(t, e, code); !strings.Contains(got, want) {
			t.Errorf("%s gives %s, %v; want %q in it", code, got, err, want)
		}
	}
}

func TestACallSeesTheWarningsOfEarlierInputs(t *testing.T) {
	count := runtime.Func{Name: "count", Run: func(c *runtime.Call) (any, error) { return len(c.Warnings()), nil }}
	s := newEngine(runtime.Options{Modules: []runtime.Module{{Name: "heard", Funcs: []runtime.Func{count}}}}).NewSession()
	_, _ = s.Eval(t.Context(), "input", "1/3; 1/0") // a failed input leaves nothing
	if got := converse(t, s, "7/10", "3/2; heard.count()"); got != "2" {
		t.Errorf("it saw %s warnings", got)
	}
}
