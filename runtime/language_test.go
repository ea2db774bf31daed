package runtime_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/stdlib"

	"github.com/tscript/tscript/runtime"
)

func TestDifferencesFromTengo(t *testing.T) {
	e := newEngine(runtime.Options{})
	for code, want := range map[string]string{
		"[1, 2,]":                            "[1, 2]",
		"{a: 1, // why\n}":                   "{a: 1}",
		"func(a,\nb,\n){return b}(1,\n2,\n)": "2",
		`[1 == 1.0, [1] != [1.0], {a: 2} == {a: 2.0}, 1 == "1"]`:                   "[true, false, true, false]",
		"9007199254740993 == 9007199254740992.0":                                   "false",
		"a := [1,2,3]; b := a+[4]; c := a+[5]; b[0] = 9; [a, b, c]":                "[[1, 2, 3], [9, 2, 3, 4], [1, 2, 3, 5]]",
		"a := []; a = append(a, 1); b := a; a += [2]; b += [3]; [a, b]":            "[[1, 2], [1, 3]]",
		"a := [1,2,3]; b := a[:1]; b = append(b, 7); a":                            "[1, 2, 3]",
		"a := immutable([1,2]); b := a[:]; b[0] = 5; a":                            "[1, 2]",
		`s := ""; for k, _ in {c: 1, a: 2, b: 3} { s += k }; s`:                    "abc",
		"m := {a: 1, b: 2}; n := 0; for k, v in m { delete(m, \"b\"); n += v }; n": "1",
		`[string({b: 1, a: 2}), format("%v", {b: 1, a: 2})]`:                       `["{a: 2, b: 1}", "{a: 2, b: 1}"]`,
		`string(json.encode({b: 1.5, a: [undefined, "x"]}))`:                       `{"a":[null,"x"],"b":1.5}`,
		`print(1/3.0, 1e-300, 2.0, 1234567, "text", ["text"])`:                     "0.333333 1e-300 2 1234567 text [\"text\"]\n",
		`format("%.1f %d", 3, 4.0)`:                                                "3.0 4",
		"host.record()":                                                            "{z: 0.333333, a: [1, 2]}",
		"#!/usr/bin/env tscript\n1":                                                "1",
		"enum.map(host.record(), enum.key)":                                        `["z", "a"]`,
		"int(1e30, 7)":                                                             "7",
		"print := 3; print":                                                        "3",
		"range(0, 9223372036854775807, 9223372036854775806)":                       "[0, 9223372036854775806]",
		"host.scale([1, 2], {by: 3})":                                              "[3, 6]",
		"host.apply(func(a, ...b) { return host.apply(len, b) + a }, 10, 0, 0)":    "12",
	} {
		if got, warnings, err := eval(t, e, code); err != nil || got != want || len(warnings) > 0 {
			t.Errorf("%s\n got %s %v %v\nwant %s", code, got, warnings, err, want)
		}
	}
}

// TestAgreesWithTengo takes Tengo itself as the reference for all else.
func TestAgreesWithTengo(t *testing.T) {
	e := newEngine(runtime.Options{})
	for _, code := range []string{
		`f := func(n) { return n == 0 ? 0 : 1 + f(n-1) }; out := f(600)`,
		`f := func(n, a) { if n == 0 { return a }; return f(n-1, a+n) }; out := f(100000, 0)`,
		`g := func() { c := 0; return func() { c++; return c } }; a := g(); b := g(); a(); out := [a(), b()]`,
		`f := func() { fs := []; for i in [1,2,3] { fs = append(fs, func() { return i }) }; return fs }; out := f()[0]()`,
		`m := {a: {b: [1, 2]}}; m.a.b[1] *= 7; m.a.c = m.typo.deeper; m[3] = 1; out := m`,
		`s := "héllo"; out := [s[1], s[4], s[9], s[0], s[1:3], len(s)]; for i, c in s { out += [i, c] }`,
		`a := [0,1,2,3,4]; d := splice(a, 1, 2, "x"); out := [a, d, splice(a, 3), a[-1], a[:99]]`,
		`out := [6 &^ 3, 1 << 4, 7 % 3, -7 / 7, ^5, !0, 'a' + 1, 2 < 2.5, "a" < "b", 0 || "x", 1 && 0.0]`,
		`out := ["" + 1e-6, "a" + [1, "b"], string(2.0), int("z"), int("z", 4), int(2.9), bool(""), char(65), bytes("a") + bytes("b")]`,
		`e := error({why: 1}); out := [is_error(e), e.value.why, string(e), type_name(e), copy([[1]]), range(5, 0, 2)]`,
		`out := 0; for i := 0; ; i++ { if i % 2 == 0 { continue } else if i > 7 { break }; out += i }`,
		`t := import("text"); r := t.re_compile("[0-9]+"); out := [r.replace("a12", "<$0>"), t.split("a,b", ",")]`,
		`t := import("text"); out := [t.repeat("ab", 2), t.join(["a", 1], "-")]`,
		`en := import("enum"); out := en.map(en.filter([1,2,3], func(_, v) { return v > 1 }), func(k, v) { return k * v })`,
		`j := import("json"); out := [j.decode("{\"a\": [1.5, true]}"), import("hex").encode(bytes("a")), import("math").pow(2, 3)]`,
		`h := import("hex"); out := [is_immutable_map(h), is_map(h), import("enum").any(h, func(k, _) { return k == "encode" })]`,
		`m := {}; m[[1, 2]] = 1; m[bytes("a")] = 2; out := [m, m[[1, 2]], string(import("json").encode("<b>&"))]`,
		`out := format("%5d|%-4s|%q|%[1]x|%%|%v", 255, "a", "b", [1])`,
	} {
		script := tengo.NewScript([]byte(code))
		script.SetImports(stdlib.GetModuleMap(stdlib.AllModuleNames()...))
		want := must(script.Run()).Get("out").Object()
		result, err := run(t, e, code+"; export out")
		if err != nil || !reflect.DeepEqual(result.Exports, plain(tengo.ToInterface(want))) {
			t.Errorf("%s\n got %v %v\nwant %v", code, result.Exports, err, want)
		}
	}
}

// plain turns Tengo's Go values into ours.
func plain(v any) any {
	switch v := v.(type) {
	case int64:
		return int(v)
	case rune:
		return string(v)
	case []any:
		for i := range v {
			v[i] = plain(v[i])
		}
	case map[string]any:
		for key := range v {
			v[key] = plain(v[key])
		}
	}
	return v
}

func TestWarnings(t *testing.T) {
	e := newEngine(runtime.Options{})
	for code, want := range map[string]string{
		"for i := 1; i < 9; i++ { x := i/10 }":                  "[1:32]",
		"x := 7; x /= 2; 8/2 + int(7/2) + int(1 + 7/2) + 7/2.0": "[1:11]",
		"2^3 + (0xff ^ 3)":       "[1:2]",
		"erlang := 1; host := 2": "[1:14]",
		`host := import("host"); ` + "\n" + `host.scale(1, {method: "rough"})`: "[2:1]",
	} {
		_, warnings, err := eval(t, e, code)
		var places []string
		for _, w := range warnings {
			places = append(places, fmt.Sprintf("%d:%d", w.Line, w.Column))
		}
		if got := fmt.Sprint(places); err != nil || got != want {
			t.Errorf("%s: got %v %v, want them at %s", code, warnings, err, want)
		}
	}
}

func TestErrorsNameTheCauseAndThePlace(t *testing.T) {
	e := newEngine(runtime.Options{})
	for _, c := range []struct{ code, place, want string }{
		{"x := 1\ny := x / 0", "2:8", "division by zero"},
		{"é := 1; é % 0", "1:11", "division by zero"},
		{`1 + "a"`, "1:3", "invalid operation: int + string"},
		{"2.0^3", "1:4", "math.pow"},
		{"2**3", "1:3", "math.pow"},
		{"load := 1; laod", "1:12", `did you mean "load"?`},
		{"sqrt(2)", "1:1", "math.sqrt"},
		{"host.scal(1)", "1:6", `module host has no function "scal"; did you mean "scale"?`},
		{"host.scale(-1)", "1:1", "host.scale: x is -1; it must be at least 0"},
		{"host.scale(1, {by: 11})", "1:1", "by is 11; it must lie in (0, 10]"},
		{"host.scale(1, {times: 1.5})", "1:1", "times is 1.5; it must be a whole number"},
		{"host.scale(1, {metod: 1})", "1:1", `unknown key "metod"; did you mean "method"?`},
		{`host.scale(1, {method: "exakt"})`, "1:1", `did you mean "exact"?`},
		{`host.scale("1")`, "1:1", `x must be a number, not "1"`},
		{"host.scale(math.nan())", "1:1", "x is nan"},
		{"host.scale()", "1:1", "x is missing; the call is host.scale(x, {by?, times?, method?})"},
		{"host.scale([1], {by: [2, 3]})", "1:1", "x has 1 and by has 2"},
		{"host.record().b", "1:15", `the record has no field "b"`},
		{"r := host.record(); r.z = 1", "1:23", "a record cannot be changed"},
		{"m := {}; m.f(1)", "1:10", "undefined is not a function"},
		{"[1][0.0]", "1:4", "use int(...)"},
		{"int(1e300)", "1:1", "does not fit"},
		{"host.apply(func() {\n  return [] + 1\n})", "2:13", "host.apply: invalid operation"},
		{"x := (1 +\n", "1:10", "syntax error"},
		{"time := 1", "1:1", "built-in function"},
		{`import("hots")`, "1:1", `did you mean "host"?`},
		{`import("os")`, "1:1", "reaches outside"},
	} {
		t.Run(c.code, func(t *testing.T) {
			_, _, err := eval(t, e, c.code)
			if got := failure(t, err, c.want); got.String() != "test:"+c.place {
				t.Errorf("it is at %s, want %s", got.Position, c.place)
			}
		})
	}
}

func TestErrorText(t *testing.T) {
	_, err := run(t, newEngine(runtime.Options{}), "f := func(x) {\n\treturn 1 / x\n}\nf(0)")
	want := "test.tengo:2:11: division by zero\n  2 | \treturn 1 / x\n    | \t         ^\n  called from test.tengo:4:1"
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v\nwant\n%s", err, want)
	}
}

func TestEncodings(t *testing.T) {
	const script = "#!/bin/tscript\r\nx := `é\r\n` // \U0001F600\r\nexport x\r\n"
	wide := func(text string, bigEndian bool) (data []byte) {
		for _, unit := range utf16.Encode([]rune(text)) {
			if bigEndian {
				unit = unit<<8 | unit>>8
			}
			data = append(data, byte(unit), byte(unit>>8))
		}
		return data
	}
	for name, data := range map[string][]byte{
		"CRLF": []byte(script), "CR": []byte(strings.ReplaceAll(script, "\n", "")), "mark": []byte("\uFEFF" + script),
		"UTF-16LE": wide("\uFEFF"+script, false), "UTF-16BE": wide("\uFEFF"+script, true), "UTF-16 without a mark": wide(script, false),
	} {
		if result, err := run(t, newEngine(runtime.Options{}), string(data)); err != nil || result.Exports != "é\n" {
			t.Errorf("%s: got %q, %v", name, result.Exports, err)
		}
	}
}

func TestImportsAreGuardedToo(t *testing.T) {
	scripts := map[string]string{
		"counter": "n := 0\nexport {next: func() { n++; return n }, same: 1 == 1.0,}",
		"cyclic":  "a := [0]\na[0] = a\nexport string(a)",
		"loop":    `export import("loop")`,
		"peek":    "export secret",
		"cut":     "export (",
	}
	load := func(_, name string) (string, []byte, error) { return name + ".tengo", []byte(scripts[name]), nil }
	e := newEngine(runtime.Options{Import: load})
	got, _, err := eval(t, e, `a := import("counter"); a.next(); [a.next(), import("counter").next(), a.same]`)
	if got != "[2, 1, true]" {
		t.Errorf("got %s, %v", got, err)
	}
	for name, want := range map[string]string{
		"cyclic": "contains itself", "loop": "cyclic import", "peek": `unknown name "secret"`, "cut": "syntax error",
	} {
		_, _, err := eval(t, e, `secret := 1; import("`+name+`")`)
		if failure(t, err, want).File != name+".tengo" || errors.Is(err, runtime.ErrIncomplete) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestCheck(t *testing.T) {
	const script = `h := import("host"); m := import("math"); x := 3
h.fail(); h.scal(1); m.sqr(2)
h.scale(x^2, {bye: 1, method: "ruff"})
h.half(1, 2)
f := func(h, a, b) { return h.anything + (a ^ b) + (a ^ 0x10) }`
	var got []string
	for _, problem := range newEngine(runtime.Options{}).Check("c", []byte(script)) {
		got = append(got, problem.String())
	}
	if want := "c:2:13 c:2:24 c:3:10 c:3:15 c:3:31 c:4:3"; strings.Join(got, " ") != want {
		t.Errorf("got problems at %s, want %s", got, want)
	}
}
