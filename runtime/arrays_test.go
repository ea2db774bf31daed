package runtime_test

import (
	"fmt"
	"math/rand/v2"
	goruntime "runtime"
	"slices"
	"strings"
	"testing"

	"github.com/d5/tengo/v2"

	"github.com/tscript/tscript/runtime"
)

// appendForms are the bodies of loops that plain Tengo runs in linear time.
var appendForms = []struct{ name, body string }{
	{"self", "a = append(a, i)"},
	{"plus", "a += [i]"},
	{"element", "o[i%2] = append(o[i%2], i)"},
	{"queue", "if a != [] { a = append(a[1:], i) }"},
	{"stack", "a = append(a, i); a = append(a, i); a = a[:len(a)-1]"},
	{"splice", "a = append(a, i); a = append(a, i); splice(a, len(a)-1)"},
	{"helper", "a = push(a, i)"},
	{"temporary", "b := append(a, i); a = b"},
	{"candidate", "b := append(a, i); if (a[0] + i) % 3 > 0 { a = b }"},
	{"heap", "a = push(a, i); a[i>>1] = a[i]"},
}

func appendLoop(body string, n int) []byte {
	const loop = "push := func(a, x) { return append(a, x) }; a := range(0, %[1]d); o := [[], []]; for i := 0; i < %[1]d; i++ { %s }"
	return fmt.Appendf(nil, loop, n, body)
}

// BenchmarkAppend sets each form beside plain Tengo.
func BenchmarkAppend(b *testing.B) {
	const n = 50000
	for _, form := range appendForms {
		program := must(newEngine(runtime.Options{}).Compile(form.name, appendLoop(form.body, n)))
		b.Run(form.name+"/tscript", func(b *testing.B) {
			for b.Loop() {
				must(program.Run(b.Context(), nil))
			}
		})
		plain := must(tengo.NewScript(appendLoop(form.body, n)).Compile())
		b.Run(form.name+"/tengo", func(b *testing.B) {
			for b.Loop() {
				if err := plain.Run(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// A copy at each step would allocate 80,000 bytes a step.
func TestAppendCopiesSeldom(t *testing.T) {
	const n = 5000
	for _, form := range appendForms {
		program := must(newEngine(runtime.Options{Limits: runtime.Limits{Time: -1}}).Compile(form.name, appendLoop(form.body, n)))
		var before, after goruntime.MemStats
		goruntime.ReadMemStats(&before)
		must(program.Run(t.Context(), nil))
		goruntime.ReadMemStats(&after)
		if perStep := (after.TotalAlloc - before.TotalAlloc) / n; perStep > 3000 {
			t.Errorf("%s allocates %d bytes a step", form.name, perStep)
		}
	}
}

// arrayModel does to Go slices what a script does to its arrays, with a copy for
// each append, and returns that as script code.
type arrayModel struct {
	*rand.Rand
	arrays [3][]int
}

func (m *arrayModel) step(x int) string {
	to, from := m.IntN(3), m.IntN(3)
	if m.IntN(4) > 0 {
		to, from = 0, 0
	}
	a := m.arrays[from]
	n := len(a)
	switch choice := m.IntN(12); {
	case choice < 5 || n < 3:
		m.arrays[to] = slices.Concat(a, []int{x})
		return fmt.Sprintf("v[%d] = append(v[%d], %d)", to, from, x)
	case choice < 7:
		low, high := m.IntN(2), n-m.IntN(2)
		m.arrays[to] = a[low:high]
		return fmt.Sprintf("v[%d] = v[%d][%d:%d]", to, from, low, high)
	case choice < 8:
		m.arrays[to] = slices.Concat(a[:n-2], a[n-3:])
		return fmt.Sprintf("v[%d] = v[%d][:%d] + v[%[2]d][%[4]d:]", to, from, n-2, n-3)
	case choice < 9:
		m.arrays[from] = slices.Concat(a[:n-2], []int{x}, a[n-1:])
		return fmt.Sprintf("splice(v[%d], %d, 1, %d)", from, n-2, x)
	}
	at := m.IntN(n)
	a[at] = x
	return fmt.Sprintf("v[%d][%d] = %d", from, at, x)
}

// Between the steps come inputs that fail, and so must leave no trace.
func TestArraysBehaveAsCopies(t *testing.T) {
	e := newEngine(runtime.Options{Limits: runtime.Limits{Time: -1}})
	for seed := range uint64(20) {
		session := e.NewSession()
		model := arrayModel{Rand: rand.New(rand.NewPCG(seed, 0))}
		converse(t, session, "v := [[], [], []]")
		for round := range 12 {
			steps := make([]string, 25)
			for i := range steps {
				steps[i] = model.step(100*round + i)
			}
			code := strings.Join(steps, "\n")
			_, err := session.Eval(t.Context(), "undone", code+"\nhost.fail()")
			wantError(t, err, errHost.Error())
			converse(t, session, code)
			if round%3 < 2 {
				continue // reading would rebuild the old versions
			}
			got := must(session.Eval(t.Context(), "read", "v")).Value
			if fmt.Sprint(got) != fmt.Sprint(model.arrays) {
				t.Fatalf("seed %d, round %d:\n got %v\nwant %v", seed, round, got, model.arrays)
			}
		}
	}
}

func TestAppendedArraysAreArrays(t *testing.T) {
	const long = "a := range(0, 19) + [19]; "
	e := newEngine(runtime.Options{})
	for code, want := range map[string]string{
		"[is_array(a), type_name(a), is_iterable(a)]":                                       `[true, "array", true]`,
		"[!a, !a[:0], a[20], a[-1]]":                                                        "[false, true, undefined, undefined]",
		"[a == range(0, 20), range(0, 20) == a, copy(a) == a, host.echo(a) == a]":           "[true, true, true, true]",
		`[text.join(a[:3], "-"), string(json.encode(a[:2])), format("%v", [a[:2]])]`:        `["0-1-2", "[0,1]", "[[0, 1]]"]`,
		"func(x, y) { return x + y }(a[18:]...)":                                            "37",
		"b := immutable(a); a[0] = 7; c := a[:19] + [8]; c[0] = 9; [b[0], b[19], a[0]]":     "[7, 19, 7]",
		"n := 0; for x in a { a[19] = 0; a = append(a, x); a[1] = 100; n += x }; n":         "171",
		"b := a + [1]; b[0] = 5; host.parallel(func(i) { return append(a, i)[20] + a[0] })": "[0, 1, 2, 3, 4, 5, 6, 7]",
	} {
		if got, _, err := eval(t, e, long+code); err != nil || got != want {
			t.Errorf("%s\n got %s %v\nwant %s", code, got, err, want)
		}
	}
	for code, want := range map[string]string{
		"host.parallel(func(i) { a[0] = i })":      "held by an outer variable",
		"host.parallel(func(i) { splice(a, 19) })": "held by an outer variable",
		"a[20] = 1":           "index 20 is outside",
		"a[0] = a; string(a)": "contains itself",
		"append_in_place(1)":  `did you mean "append"?`,
	} {
		_, _, err := eval(t, e, long+code)
		wantError(t, err, want)
	}
}
