package runtime_test

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/runtime"
)

type badge struct{ text string }

// badges is a module that uses each convention of a declaration.
func badges() runtime.Module {
	bold := func(v any) (string, error) {
		if v.(badge).text == "" {
			return "", errHost
		}
		return "<b>" + v.(badge).text + "</b>", nil
	}
	return runtime.Module{
		Name: "badges",
		Types: []runtime.Type{{
			Name: "badge", Holds: runtime.Is[badge], Forms: map[string]func(any) (string, error){"text/html": bold},
			Methods: []runtime.Func{{Name: "width", Returns: runtime.Integer, Run: func(*runtime.Call) (any, error) { return 1, nil }}},
		}},
		Quantity: func(p runtime.Param, text string) (float64, error) {
			return strconv.ParseFloat(strings.TrimSuffix(text, p.Unit), 64)
		},
		Funcs: []runtime.Func{{
			Name: "of", Returns: "badge", Params: []runtime.Param{{Name: "text", Kind: runtime.Text}},
			Run: func(c *runtime.Call) (any, error) { return badge{c.Text("text")}, nil },
		}, {
			Name: "label", Returns: runtime.Text,
			Params: []runtime.Param{{Name: "size", Keys: []runtime.Param{{Name: "x", Unit: "mm"}, {Name: "y", Unit: "mm"}}}},
			Run: func(c *runtime.Call) (any, error) {
				count := runtime.Shared(c, func() *int { return new(int) })
				*count++
				c.Note("drawn by hand")
				return fmt.Sprintf("%d:%g,%g,%s", *count, c.Float("x"), c.Float("y"), c.Written("x", 0)), nil
			},
		}},
	}
}

func TestListsGoElementByElement(t *testing.T) {
	var notes []string
	e := newEngine(runtime.Options{Modules: []runtime.Module{badges()}, Note: func(n runtime.Note) { notes = append(notes, n.String()) }})
	got, warnings, err := eval(t, e, `badges.label({x: ["1mm", 2], y: [3, "4mm"]}) + [badges.label({x: "5mm", y: 6})]`)
	if want := `["1:1,3,1mm", "2:2,4,", "1:5,6,5mm"]`; got != want || len(warnings) > 0 {
		t.Errorf("got %s %v %v, want %s", got, warnings, err, want)
	}
	want := []string{"test:1:1: note: badges.label: drawn by hand", "test:1:49: note: badges.label: drawn by hand"}
	if !slices.Equal(notes, want) {
		t.Errorf("the notes are %q, want %q", notes, want)
	}
}

func TestResultKindsGuideHelpAndCompletion(t *testing.T) {
	e := newEngine(runtime.Options{Modules: []runtime.Module{badges()}})
	for text, want := range map[string]string{`badges.of("a").`: "[width(]", `badges.label({}).`: "[]", `badges.of("a").width().`: "[]"} {
		if _, got := e.NewSession().Complete(text); fmt.Sprint(got) != want {
			t.Errorf("%s completes to %v, want %s", text, got, want)
		}
	}
	if help := must(e.Help("badges.of")); !strings.Contains(help, "The result is a badge.") {
		t.Errorf("the help is %q", help)
	}
}

func TestForms(t *testing.T) {
	e := newEngine(runtime.Options{Modules: []runtime.Module{badges()}})
	reply := must(e.NewSession().Eval(t.Context(), "test", `badges.of("new")`))
	if forms := must(e.Forms(reply.Value)); len(forms) != 1 || forms["text/html"] != "<b>new</b>" {
		t.Errorf("the forms are %q", forms)
	}
	if forms := must(e.Forms(7)); forms != nil {
		t.Errorf("a number has the forms %q", forms)
	}
	if _, err := e.Forms(badge{}); !errors.Is(err, errHost) {
		t.Errorf("got %v, want the form's error", err)
	}
}

func TestCheckReadsLiteralsAsACallWould(t *testing.T) {
	const script = `h := import("host"); b := import("badges")
h.scale(-1, {by: 11, times: 1.5}); h.scale(); nothing
h.half(*)
h.scale("a"); h.scale(h, {by: -h}); h.scale([1]...); b.label({x: "1cm"})
b.label({x: "1mm", why: 2}); b.of(1)`
	var got []string
	for _, problem := range newEngine(runtime.Options{Modules: []runtime.Module{badges()}}).Check("c", []byte(script)) {
		got = append(got, fmt.Sprintf("%d:%d", problem.Line, problem.Column))
	}
	if want := "2:10 2:18 2:29 2:38 2:47 3:8 4:9 4:62 4:66 5:20 5:35"; strings.Join(got, " ") != want {
		t.Errorf("got problems at %s, want %s", got, want)
	}
}
