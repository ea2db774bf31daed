package trace

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/stdlib/table"
)

// spell writes each column with its cells, text in quotes.
func spell(t *table.Table) string {
	var parts []string
	for _, c := range t.Columns() {
		parts = append(parts, c.Name()+":")
		for i := range c.Len() {
			switch cell := c.At(i); cell.Kind() {
			case table.KindText:
				parts = append(parts, fmt.Sprintf("%q", cell.Text()))
			case table.KindTime:
				parts = append(parts, cell.Time().UTC().Format(time.RFC3339))
			case table.KindMissing:
				parts = append(parts, "-")
			default:
				parts = append(parts, cell.Text())
			}
		}
	}
	return strings.Join(parts, " ")
}

func TestTable(t *testing.T) {
	for _, c := range []struct {
		file          string
		options       TableOptions
		want, warning string
	}{
		{"name,load\na,1.5\nb,NA\n", TableOptions{}, `name: "a" "b" load: 1.5 -`, ""},
		{"name,load\na,\nb,2\n", TableOptions{}, `name: "a" "b" load: - 2`, ""},
		{"site;owner\nx;none\ny;\nz;me\n", TableOptions{}, `site: "x" "y" "z" owner: "none" - "me"`, ""},
		{"name,load\n", TableOptions{}, `name: load:`, ""},
		{"1 2\n3 4\n", TableOptions{}, `0: 1 3 1: 2 4`, ""},
		{"link,2023,2024\na,1,2\n", TableOptions{Header: true}, `link: "a" 2023: 1 2024: 2`, ""},
		{"a,a,\n1,2,\n", TableOptions{}, `a: 1 a (2): 2`, ""},
		{"n;x\n1;1,5\n2;1.234,5\n", TableOptions{}, `n: 1 2 x: 1.5 1234.5`, ""},
		{"n,big\n1,9007199254740993\n", TableOptions{}, `n: 1 big: 9007199254740993`, ""},
		{"n,to,up\n1,007,TRUE\n2,12,false\n", TableOptions{}, `n: 1 2 to: "007" "12" up: true false`, ""},
		{"n,speed,used\n1,8 Mbit/s,50%\n2,16 kbit/s,2.5 %\n", TableOptions{}, `n: 1 2 speed: 1000000 2000 used: 0.5 0.025`, ""},
		{"n,x\n1,5\n2,6\n3,oops\n", TableOptions{}, `n: 1 2 3 x: "5" "6" "oops"`, "at line 4"},
		{"n,x\n1,5\n2,inf\n3,1\n", TableOptions{}, `n: 1 2 3 x: 5 inf 1`, ""},
		{"n,x\n1,5\n2,6\nTotal,11\n", TableOptions{}, `n: 1 2 x: 5 6`, "line 4 on is a total"},
		{"n,x\na,5\nmean,6\nb,1\n", TableOptions{}, `n: "a" "mean" "b" x: 5 6 1`, ""},
		{"n,x\na,5\nb,6\n", TableOptions{Where: []Filter{{Named("n"), "b"}}}, `n: "b" x: 6`, ""},
		{"n,x\na,5\n#2,6\nb,1\n", TableOptions{}, `n: "a" "b" x: 5 1`, "line 3 begins like a comment"},
		{"Date,Time,AHT\n13/03/2024,08:00,0:03:23\n", TableOptions{}, `Date: 2024-03-13T00:00:00Z Time: "08:00" AHT: 203`, ""},
		{"Date,AHT\n2024-03-13,00:03:23\n", TableOptions{}, `Date: 2024-03-13T00:00:00Z AHT: 203`, ""},
		{"n,Avg Talk\n1,3:23\n2,:45\n", TableOptions{}, `n: 1 2 Avg Talk: 203 45`, "minutes and seconds"},
		{"n,x,y\n1,0:03:23,14:03:23\n", TableOptions{}, `n: 1 x: 203 y: "14:03:23"`, ""},
		{"ts,n\n1710410400,1\n", TableOptions{}, `ts: 2024-03-14T10:00:00Z n: 1`, ""},
		{"date,n\n20240314,1\n,2\n", TableOptions{}, `date: 2024-03-14T00:00:00Z - n: 1 2`, ""},
		{"at,n\n6/7/2005 12:00,1\n", TableOptions{DateOrder: "dmy", Zone: "Europe/Paris"}, `at: 2005-07-06T10:00:00Z n: 1`, ""},
	} {
		ctx, heard := listen(t)
		got, err := Table(ctx, write(t, c.file), c.options)
		switch {
		case err != nil:
			t.Errorf("%q: %v", c.file, err)
		case spell(got) != c.want:
			t.Errorf("%q: got %s, want %s", c.file, spell(got), c.want)
		case !strings.Contains(heard.String(), c.warning) || c.warning == "" && heard.Len() > 0:
			t.Errorf("%q: warned %q, want %q", c.file, heard, c.warning)
		}
	}
	for file, want := range map[string]string{
		"at,n\n6/7/2005,1\n": "give date_order", "a,b\n1,2\n3,4,5\n6,7\n": "line 3", pcap(1e9, 2e9): "capture",
	} {
		if _, err := Table(WithOptionKeys(t.Context()), write(t, file), TableOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: %v", file, err)
		}
	}
	report, err := Table(WithOptionKeys(t.Context()), export("contact_centre_intervals.csv"), TableOptions{})
	if err != nil || !strings.Contains(spell(report), "AHT: 203 231 ") {
		t.Errorf("a contact centre's report: %v", err)
	}
}
