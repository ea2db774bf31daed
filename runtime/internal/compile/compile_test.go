package compile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

func testConfig() Config {
	scripts := map[string]string{"good": "export 1", "faulty": "x := 1\nexport y", "cut": "export (", "loop": `export import("loop")`}
	scripts["broken"] = "x := 1 2\ny := 1 2\nexport x + z"
	return Config{
		Files: &source.Set{}, Limits: source.Limits{Bytes: 1 << 16, Nesting: 20}, Modules: []string{"math"},
		Import: func(_, name string) (Module, error) {
			if name == "math" {
				return Module{Object: machine.Standard(name)}, nil
			}
			if scripts[name] == "" {
				return Module{}, errors.New("no such script")
			}
			return Module{File: name, Source: []byte(scripts[name])}, nil
		},
	}
}

func place(c Config, pos parser.Pos) string {
	file, line, column, _ := c.Files.Locate(pos)
	return strings.TrimPrefix(fmt.Sprintf("%s:%d:%d", file, line, column), "main:")
}

func TestCheckFindsEveryMistakeOnce(t *testing.T) {
	for text, want := range map[string]string{
		"a := 1\nb := a + 1":                                "",
		"a := b + c\nd := [a, e]":                           "1:6 1:10 2:10",
		"a = 1\nb := a\nlen = 2":                            "1:1 3:1",
		"a, b := 1, 2\nc := a + b + d":                      "1:6 2:14",
		"a := 1\na := 2\nreturn\nbreak\nif a { a := 3 }":    "2:1 3:1 4:1",
		"f := func() { export 1 }\nf.x := 1\nf() = 2":       "1:15 2:5 3:5",
		`a := import("none"); b := import("faulty"); c`:     "1:6 faulty:2:8 1:45",
		`a := import("cut"); import("cut"); import("loop")`: "cut:1:9 loop:1:8",
		"a := (1 + )\nb := a + c\nif b {\n\td := *\n}\ne":   "1:11 4:7 2:10 6:1",
		"a := 1 2 // why\nb := é + a":                       "1:8 2:6",
		"a := f(1\nb := 2":                                  "2:1",
		`import("broken")`:                                  "broken:1:8 broken:2:8 broken:3:12",
		"a :=":                                              "1:5",
	} {
		config := testConfig()
		_, mistakes := Check(config, "main", []byte(text))
		var places []string
		for _, mistake := range mistakes {
			places = append(places, place(config, mistake.Pos))
		}
		if got := strings.Join(places, " "); got != want {
			t.Errorf("%q: mistakes at %s, want %s: %v", text, got, want, mistakes)
		}
		_, err := Compile(testConfig(), State{}, "main", []byte(text))
		if (err == nil) != (want == "") || err != nil && err.Error() != mistakes[0].Error() {
			t.Errorf("%q: Compile gives %v, and Check %v", text, err, mistakes)
		}
	}
}

func TestCheckGivesUpOnProse(t *testing.T) {
	for _, line := range []string{"unknown\n", "two words\n"} {
		if _, mistakes := Check(testConfig(), "main", []byte(strings.Repeat(line, 500))); len(mistakes) != maxMistakes {
			t.Errorf("%q: %d mistakes", line, len(mistakes))
		}
	}
}

func TestUsesFollowTheVariableThatHoldsAModule(t *testing.T) {
	const text = `m := import("math"); n := m; m.abs(1); n.pi; func(m) { m.shadowed }; m = 1; m.replaced; import("math").e`
	code, err := Compile(testConfig(), State{}, "main", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	var uses []string
	for _, use := range code.Uses {
		uses = append(uses, fmt.Sprint(use.Module, ".", use.Member, " ", use.Call != nil))
	}
	if want := []string{"math.abs true", "math.pi false", "math.e false"}; !slices.Equal(uses, want) {
		t.Errorf("got %q, want %q", uses, want)
	}
}

func TestPowersAreDoubted(t *testing.T) {
	for text, doubts := range map[string]int{
		"a^b": 1, "a ^ 2": 1, "(a + 1) ^ b": 1, "a ^ b": 0, "a ^ 0xff": 0, "(a & b)^2": 0, "a ^= 2": 0,
	} {
		code, err := Compile(testConfig(), State{Globals: []string{"a", "b"}}, "main", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		if len(code.Doubts) != doubts {
			t.Errorf("%s: %d doubts, want %d", text, len(code.Doubts), doubts)
		}
	}
}

func TestStateKeepsSlotsAndConstants(t *testing.T) {
	config := testConfig()
	config.Interactive = true
	first, err := Compile(config, State{}, "main", []byte("a := 1; if a { inner := 2 }; b := 3"))
	if err != nil {
		t.Fatal(err)
	}
	constants := slices.Clone(first.Constants)
	second, err := Compile(config, first.State, "main", []byte("b := 4; c := math.pi"))
	if err != nil {
		t.Fatal(err)
	}
	if want := []string{"a", "", "b", "c"}; !slices.Equal(second.Globals, want) {
		t.Errorf("the globals are %q, want %q", second.Globals, want)
	}
	if !slices.Equal(second.Constants[:len(constants)], constants) {
		t.Error("the earlier constants have moved")
	}
	if len(second.Redeclared) != 1 || len(second.Implied) != 1 {
		t.Errorf("%d redeclared and %d implied, want one of each", len(second.Redeclared), len(second.Implied))
	}
}

func TestLimitsEndTheWork(t *testing.T) {
	for _, text := range []string{strings.Repeat("(", 21), "1" + strings.Repeat("+1", 90), "len(" + strings.Repeat("1,", 256) + ")"} {
		_, mistakes := Check(testConfig(), "main", []byte(text+"\nunknown"))
		if len(mistakes) != 1 || !errors.Is(mistakes[0], source.ErrLimit) {
			t.Errorf("%.20s: got %v, want one limit", text, mistakes)
		}
	}
}
