package table

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/series"
)

func must(t *Table, err error) *Table {
	if err != nil {
		panic(err)
	}
	return t
}

func encoded(t *testing.T, write func(context.Context, io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	if err := write(t.Context(), &b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func same(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func runs() *Table {
	return must(New(
		Texts("model", []string{"b", "a", "b", "a", "b"}),
		Cells("n", []Cell{Integer(1), Integer(1), Integer(2), Integer(2), Integer(3)}),
		Numbers("loss", []float64{4, 1, math.NaN(), 3, 8}),
	))
}

func TestSortIsStableWithMissingLast(t *testing.T) {
	down := must(runs().Sort(t.Context(), Order{"loss", true}))
	same(t, encoded(t, down.WriteCSV), "model,n,loss\nb,3,8\nb,1,4\na,2,3\na,1,1\nb,2,\n")
	up := must(runs().Sort(t.Context(), Order{Column: "model"}))
	same(t, encoded(t, up.WriteCSV), "model,n,loss\na,1,1\na,2,3\nb,1,4\nb,2,\nb,3,8\n")
}

func TestGroup(t *testing.T) {
	all := []Aggregate{{Name: "rows", Function: "count"}}
	for _, f := range Functions() {
		all = append(all, Aggregate{f, f, "loss", nil})
	}
	same(t, encoded(t, must(runs().Group(t.Context(), []string{"model"}, all...)).WriteCSV),
		"model,rows,count,sum,mean,median,sd,min,max,first,last\n"+
			"b,3,2,12,6,6,2.8284271247461903,4,8,4,8\na,2,2,4,2,2,1.4142135623730951,1,3,1,3\n")
}

func TestGroupKeys(t *testing.T) {
	keys := must(New(Cells("k", []Cell{
		Integer(1), Number(1), Text("1"), Bool(true), Number(0), Number(math.Copysign(0, -1)),
		Integer(1 << 60), Integer(1<<60 + 1), {},
	})))
	if parts, err := keys.Partition(t.Context(), "k"); err != nil || len(parts) != 7 {
		t.Errorf("%d parts, %v; want 7", len(parts), err)
	}
}

func TestPivot(t *testing.T) {
	wide := must(runs().Pivot(t.Context(), []string{"model"}, "n", "loss"))
	same(t, encoded(t, wide.WriteCSV), "model,n=1,n=2,n=3\nb,4,,8\na,1,3,\n")
}

func TestRecordsWithDifferentFields(t *testing.T) {
	got := must(FromRecords([][]Field{{{"a", Integer(1)}}, {{"b", Bool(true)}}, {{"a", Number(0.5)}}}))
	same(t, encoded(t, got.WriteCSV), "a,b\n1,\n,true\n0.5,\n")
}

func TestErrors(t *testing.T) {
	fails := func(_ *Table, err error) error { return err }
	for want, err := range map[string]error{
		`two columns are named "a"`:       fails(New(Numbers("a", nil), Numbers("a", nil))),
		`"x" has 0 rows, but column`:      fails(runs().With(Numbers("x", nil))),
		"row 0 has 0 cells for 1 columns": fails(FromRows([]string{"a"}, [][]Cell{{}})),
		"the columns are model, n, loss":  fails(runs().Select("los")),
		`holds "b" in row 0`:              fails(runs().Group(t.Context(), nil, Aggregate{"m", "mean", "model", nil})),
		`aggregate is "avg"`:              fails(runs().Group(t.Context(), nil, Aggregate{"m", "avg", "n", nil})),
		"rows 0 and 2 belong in the same": fails(runs().Pivot(t.Context(), nil, "model", "loss")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	long := must(New(Numbers("x", make([]float64, 1e5))))
	_, err := long.Sort(ctx, Order{Column: "x"})
	for _, err := range []error{err, long.WriteCSV(ctx, io.Discard), long.WriteJSON(ctx, io.Discard)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestPrintAlignsWideTextAndAbridges(t *testing.T) {
	wide := must(New(Texts("city", []string{"東京", "e\u0301", "\x1b[2J"}), Numbers("x", []float64{math.Pi, 1e-9, math.Inf(1)})))
	same(t, wide.String(), "city           x\n-------  -------\n東京     3.14159\ne\u0301          1e-09\n\\x1b[2J      inf")
	same(t, must(runs().Select("n")).Format(3), "  n\n---\n  1\n  1\n...\n  3\n(5 rows)")
}

func TestTextStaysText(t *testing.T) {
	hostile := must(New(Texts("=h", []string{" =1+1", "a|b\n<i>_x_ y_z"}), Numbers("x", []float64{-1, 2})))
	same(t, encoded(t, hostile.WriteCSV), "'=h,x\n' =1+1,-1\n\"a|b\n<i>_x_ y_z\",2\n")
	same(t, encoded(t, hostile.WriteMarkdown), "| =h | x |\n| --- | ---: |\n|  =1+1 | -1 |\n"+`| a\|b\\n\<i\>\_x\_ y_z | 2 |`+"\n")
}

func TestEstimates(t *testing.T) {
	e := Estimate(series.Estimate{Value: 2, Lo: 1, Hi: math.Inf(1), StdErr: 0.5})
	got := must(New(Cells("p", []Cell{e, {}})))
	same(t, encoded(t, got.WriteCSV), "p,p_lo,p_hi,p_stderr\n2,1,inf,0.5\n,,,\n")
	same(t, encoded(t, got.WriteJSON), "[\n"+`  {"p": {"value": 2, "lo": 1, "hi": "inf", "stderr": 0.5}},`+"\n"+`  {"p": null}`+"\n]\n")
}

func TestTimes(t *testing.T) {
	paris := time.FixedZone("CET", 3600)
	midnight := time.Date(2024, 1, 31, 0, 0, 0, 0, paris)
	stamps := must(New(Times("at", []time.Time{midnight.Add(5 * time.Minute), {}, midnight, midnight.UTC()})))
	sorted := must(stamps.Sort(t.Context(), Order{Column: "at"}))
	same(t, sorted.String(), "at\n-----------------------\n2024-01-31 00:00 +01:00\n2024-01-30 23:00\n2024-01-31 00:05 +01:00\n-")
	same(t, encoded(t, sorted.Slice(0, 2).WriteCSV), "at\n2024-01-31T00:00:00+01:00\n2024-01-30T23:00:00Z\n")
	same(t, encoded(t, sorted.Slice(0, 1).WriteJSON), "[\n"+`  {"at": "2024-01-31T00:00:00+01:00"}`+"\n]\n")
	same(t, Time(midnight).String(), "2024-01-31")

	// One instant is one group in any zone, and a nanosecond makes another.
	near := must(New(Times("at", []time.Time{midnight, midnight.UTC(), midnight.Add(1), midnight.Add(time.Second)})))
	if parts, err := near.Partition(t.Context(), "at"); err != nil || len(parts) != 3 {
		t.Errorf("%d parts, %v; want 3", len(parts), err)
	}
}

func TestEveryDigitSurvives(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, 2000)
	for i := range x {
		x[i] = r.NormFloat64() * math.Pow(10, float64(r.IntN(60)-30))
	}
	x[7] = math.NaN()
	numbers := must(New(Numbers("x", x)))
	lines, err := csv.NewReader(strings.NewReader(encoded(t, numbers.WriteCSV))).ReadAll()
	var rows []struct{ X float64 }
	if err := errors.Join(err, json.Unmarshal([]byte(encoded(t, numbers.WriteJSON)), &rows)); err != nil {
		t.Fatal(err)
	}
	for i, want := range x {
		if got, _ := strconv.ParseFloat(lines[i+1][0], 64); i != 7 && (got != want || rows[i].X != want) {
			t.Fatalf("row %d: CSV %v, JSON %v, want %v", i, got, rows[i].X, want)
		}
	}
}
