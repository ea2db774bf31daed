package report

import (
	"errors"
	"os/exec"
	"strings"
	"testing"

	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/table"
)

func written(t *testing.T, r Report) string {
	t.Helper()
	var b strings.Builder
	if err := r.Write(t.Context(), &b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestTextStaysTextEverywhere(t *testing.T) {
	const s = `"><script>%s`
	cells, err1 := table.New(table.Texts(s, []string{s}))
	figure, err2 := chart.New(chart.Options{Title: s})
	if err := errors.Join(err1, err2); err != nil {
		t.Fatal(err)
	}
	r := Report{
		Title: s, Warnings: []string{s},
		Blocks: []Block{Heading(s), Text(s), Code(s), List{s}, Verdict{s, s, true}, Table{cells, s}, Figure{figure, s}},
		Run:    Run{s, s, []Parameter{{s, s}}, []File{{s, s}}, []File{{s, s}}, []string{s}},
	}
	page := written(t, r)
	if n := strings.Count(page, "&#34;&gt;&lt;script&gt;%s"); n != 24 || strings.Contains(page, "<script") {
		t.Errorf("the text is escaped in %d of 24 places:\n%s", n, page)
	}
	if page != written(t, r) {
		t.Error("two runs differ")
	}
}

func TestWarningsComeFirstOrLast(t *testing.T) {
	for _, last := range []bool{false, true} {
		page := written(t, Report{Blocks: []Block{Text("the answer")}, Warnings: []string{"a doubt"}, WarningsLast: last})
		if strings.Count(page, "a doubt") != 1 || strings.Index(page, "a doubt") > strings.Index(page, "the answer") != last {
			t.Errorf("with WarningsLast %v:\n%s", last, page)
		}
	}
}

func TestLongTableSaysWhatItLeavesOut(t *testing.T) {
	long, err := table.New(table.Numbers("x", make([]float64, 1500)))
	if err != nil {
		t.Fatal(err)
	}
	page := written(t, Report{Blocks: []Block{Table{Table: long}}})
	if strings.Count(page, `<td class="number">`) != 1000 || !strings.Contains(page, "500 rows left out") {
		t.Error("want 1000 rows and a note of the other 500")
	}
}

func TestShellReadsWordsBack(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a POSIX shell")
	}
	for _, word := range []string{"", "dt=0.01", "a b", `it's "$HOME" \ *;`, "~"} {
		got, err := exec.CommandContext(t.Context(), "sh", "-c", "printf '[%s]' "+shellWord(word)).Output()
		if err != nil || string(got) != "["+word+"]" {
			t.Errorf("%q came back as %q, %v", word, got, err)
		}
	}
}
