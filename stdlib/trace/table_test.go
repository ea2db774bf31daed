package trace

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/tscript/tscript/solvers/job"
)

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestSpellingsOfOneTable(t *testing.T) {
	const plain = "time,value\n2024-01-13 10:00,1500.5\n2024-01-13 10:05,20\n2024-01-13 10:10,300\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(plain, ",", "\t"))
	bare, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(plain)
	zipper, _ := zstd.NewWriter(nil)
	for name, file := range map[string]string{
		"plain": plain, "byte-order mark": "\ufeff" + plain, "UTF-16": utf16, "unmarked UTF-16": bare,
		"gzip": gzipped(plain), "zstd": string(zipper.EncodeAll([]byte(plain), nil)),
		"CR": strings.ReplaceAll(plain, "\n", "\r"), "CRLF": strings.ReplaceAll(plain, "\n", "\r\n"),
		"trailing commas": strings.ReplaceAll(plain, "\n", ",\n"),
		"titles":          "Link report\nInterval,300\n\n# exported\n" + plain + "\n",
		"joined files":    strings.Replace(plain, "2024-01-13 10:05", "time,value\n2024-01-13 10:05", 1),
		"German":          "sep=;\nZeit;Gr\xf6\xdfe\n13.01.2024 10:00;1.500,5\n13.01.2024 10:05;20\n13.01.2024 10:10;300",
		"quotes": "\"a, \"\"b\"\"\",\"two\nlines\"\n" +
			"\"1/13/2024 10:00 AM\",\"1,500.5\"\n\"1/13/2024 10:05 AM\",20\n\"1/13/2024 10:10 AM\",300\n",
		"blanks":         "# time value\n2024-01-13 10:00:00   1500.5\n2024-01-13 10:05:00   20 # quiet\n2024-01-13 10:10:00   300\n",
		"date apart":     "Date,Time,Host,In\n13/01/2024,10:00,a,1500.5\n13/01/2024,10:05,a,20\n13/01/2024,10:10,a,300\n",
		"month names":    "Sat Jan 13 10:00:00 UTC 2024 1500.5\nSat Jan 13 10:05:00 UTC 2024 20\nSat Jan 13 10:10:00 UTC 2024 300\n",
		"epoch ms":       "1705140000000,1500.5\n1705140300000,20\n1705140600000,300\n",
		"compact":        "stamp,n\n202401131055,1500.5\n202401131100,20\n202401131105,300\n",
		"midnight":       "23:55 1500.5\n00:00 20\n00:05 300\n",
		"newest first":   "t,v\n600,300\n300,20\n0,1500.5\n",
		"minutes":        "Time (min)\tLoad\n0\t1500,5\n5\t20\n10\t300\n",
		"pandas":         ",time,x\n0,0,1500.5\n1,300,20\n2,600,300\n",
		"units in cells": "0 1.5005 kB\n300 20 B\n600 2.4 kbit\n",
		"row of units":   "time,in\nmin,bit\n0,12004\n5,160\n10,2400\n",
		"spaced names":   "Time (min)   Octets sent\n0 1500.5\n5 20\n10 300\n",
		"web log":        "a [13/Jan/2024:10:00:00 -0700] 1500.5\nb [13/Jan/2024:10:05:00 -0700] 20\nc [13/Jan/2024:10:10:00 -0700] 300\n",
		"Markdown":       "| time | x |\n|---|---|\n| 0 | 1500.5 |\n| 300 | 20 |\n| 600 | 300 |\n",
	} {
		check(t, []example{{name, file, Options{}, 300, []float64{1500.5, 20, 300}, ""}})
	}
}

func TestColumnsAndUnits(t *testing.T) {
	const wide = "time,port,In (Mb/s),Out\n0,a,8,1\n0,b,16,2\n10,a,4,3\n10,b,2,4\n"
	onB := []Filter{{Named("port"), "b"}}
	check(t, []example{
		{"one column", "bytes\n3\n1\n2\n", Options{}, 1, []float64{3, 1, 2}, ""},
		{"column alone", "0 5\n2 6\n3 7\n", Options{Column: Index(1), Dt: 0.5}, 0.5, []float64{5, 6, 7}, ""},
		{"decimal commas", "3,5\n1\n2,25\n", Options{Decimal: ","}, 1, []float64{3.5, 1, 2.25}, ""},
		{"blanks and decimal commas", "0,5 1,5\n1,0 2,5\n", Options{}, 0.5, []float64{1.5, 2.5}, ""},
		{"rate in the header", wide, Options{Column: Named("in"), Where: onB}, 10, []float64{2e7, 2.5e6}, ""},
		{"rate by option", wide, Options{Column: Index(3), Where: onB, Unit: "bit", Values: "rate"}, 10, []float64{2.5, 5}, ""},
		{"dashboard", "Time,eth0\n0,12.5 Mb/s\n2,800 kb/s\n4,0\n", Options{}, 2, []float64{3125000, 200000, 0}, ""},
		{"bare prefixes", "t,in_bps\n0,8 K\n1,1.6M\n", Options{}, 1, []float64{1000, 200000}, ""},
		{"a rate by name only", "t,throughput\n0,5\n2,6\n", Options{}, 2, []float64{10, 12}, `values: "amount"`},
		{"a rate of anything", "t;rxpck/s\n0;5\n2;6\n", Options{}, 2, []float64{10, 12}, ""},
		{"a counter by name", "t,ifInOctets\n0,5\n2,6\n", Options{}, 2, []float64{1}, ""},
		{"unknown dates", "quand,n\n13 janv. 2024,5\n14 janv. 2024,6\n", Options{}, 1, []float64{5, 6}, "no known form of time"},
		{"unknown name", "Zeit,n\n0,5\n2,6\n", Options{Column: Named("n")}, 2, []float64{5, 6}, "read as the time"},
		{"Cacti", "Start:,2024-01-01\nStep:,300\nRows:,3\n\"\"\nDate,In,Out\n2024-01-01,1,2\n2024-01-02,3,4\n2024-01-03,5,6\n",
			Options{Column: Named("out")}, 86400, []float64{2, 4, 6}, ""},
		{"Wireshark",
			"No.,Time,Source,Protocol,Length,Info\n1,0.0,10.0.0.1,TCP,60,\"a, b\"\n2,0.3,10.0.0.2,TCP,70,c\n3,1.4,10.0.0.1,UDP,80,d\n",
			Options{Dt: 1}, 1, []float64{130}, ""},
		{"total", "t,v\n0,5\n1,6\nTotal,11\n", Options{}, 1, []float64{5, 6}, "line 4 on is a total"},
		{"total without times", "host,v\na,5\nb,6\nTotal,11\n", Options{}, 1, []float64{5, 6}, "line 4 on is a total"},
		{"blank line", "5\n\n6\n", Options{}, 1, []float64{5, 6}, "the first at line 2"},
		{"missing first value", "NA\n5\n#N/A\n7\n", Options{}, 1, []float64{5, 5, 6, 7}, "first at line 1"},
		{"date_order", "6/7/2005,1\n7/7/2005,2\n", Options{DateOrder: "dmy"}, 86400, []float64{1, 2}, ""},
		{"day numbers", "date,v\n45000.5,1\n45000.503472,2\n", Options{TimeUnit: "excel"}, 300, []float64{1, 2}, ""},
		{"clocks go back", "2024-10-27 01:00,1\n2024-10-27 02:00,2\n2024-10-27 02:00,3\n2024-10-27 03:00,4\n", Options{Zone: "Europe/Paris"},
			3600, []float64{1, 2, 3, 4}, ""},
	})
}

func TestALateRowSettlesTheDateOrder(t *testing.T) {
	first := time.Date(2005, 6, 7, 0, 0, 0, 0, time.UTC)
	for _, layout := range []string{"1/2/2006 15:04", "2/1/2006 15:04"} {
		e, err := Events(t.Context(), write(t, lines(2000, func(i int) string {
			return first.Add(time.Duration(i) * 5 * time.Minute).Format(layout)
		})), Options{})
		if err != nil || !e.Origin.Equal(first) || e.Times[1999] != 1999*300 {
			t.Errorf("%s: from %v, %v", layout, e.Origin, err)
		}
	}
}

func TestErrorsNameThePlaceAndTheMend(t *testing.T) {
	long := strings.Repeat("1\n", 5000)
	for _, c := range []struct {
		file    string
		options Options
		want    string
	}{
		{"", Options{}, "empty"},
		{"time,value\n", Options{}, "no rows of numbers"},
		{"\x7fELF\x02\x01\x01\x00\x00\x00", Options{}, "not text"},
		{gzipped(long + lines(900, strconv.Itoa))[:300], Options{}, "cut short"},
		{"1\n2\nabc\n4\n", Options{}, `line 3: "abc" is not a number`},
		{"1\n2\nabc\n", Options{}, `line 3: "abc" is not a number`},
		{"12x\n2\n3\n", Options{}, `line 1: "12x"`},
		{"bytes\ninf\n3\n", Options{}, `line 2: "inf"`},
		{"start,n\n45303.9166782407,1\n45303.9171296296,2\n", Options{}, `time_unit: "excel"`},
		{long + "1e999\n", Options{}, "line 5001"},
		{long + "inf\n", Options{}, "line 5001"},
		{long + "1 2\n", Options{}, "line 5001"},
		{"t,v\n0,oops\n1,2\n2,3\n", Options{}, `line 2: in column "v", "oops"`},
		{"t,v\n0,1\n,2\n2,3\n", Options{}, "line 3: in column \"t\", the time is missing"},
		{"t,v\n0,1\n1,1,234\n2,3\n", Options{}, "line 3: \"1,1,234\" has 3 cells"},
		{"t,v\n0,\"1\n1,2\n", Options{}, "line 2: a quotation mark"},
		{"t;v\n0;1,234\n1;2,345\n", Options{}, `line 2: the mark in "1,234"`},
		{"t\tv\n0\t1.230\n1\t987\n", Options{}, `decimal: ","`},
		{"3,5\n1,25\n", Options{}, `decimal: ","`},
		{"6/7/2005 7:00,1\n6/7/2005 7:05,2\n", Options{}, `give date_order: "dmy" or "mdy"`},
		{"13/7/2005,1\n7/14/2005,2\n", Options{}, `line 2: in column 0, "7/14/2005" is no date`},
		{"date,v\n45000,1\n45001,2\n", Options{}, `time_unit: "excel"`},
		{"t,in,out\n0,1,2\n1,3,4\n", Options{}, `one of "in" (1), "out" (2)`},
		{"t,in\n0,1\n1,3\n", Options{Column: Named("out")}, `column is "out", but the columns`},
		{"t,v\n0,1 Mb/s\n1,3\n", Options{}, `line 3: in column "v", "3" has no unit`},
		{"t,v\n0,1 Mb/s\n1,3 MB\n", Options{}, "is a size, where other rows hold a rate"},
		{"t,v (mb/s)\n0,1\n1,3\n", Options{}, "bits or bytes"},
		{"0 1\n0.1 1\n0.47 1\n", Options{}, "as dt"},
		{"t,v\n0,1\n1,2\n1,3\n2,4\n", Options{}, "lines 3 and 4 give different values"},
		{"t,v\n0,1\n1,2\n2,3\n50,4\n", Options{}, "give missing"},
		{"t,v\n0,1\n1,2\n3,3\n", Options{Missing: "error"}, "first at 2 s (see line 4)"},
		{"1700000000 1\n1700000000.7 1\n1700000003 1\n", Options{Dt: 1, Start: "0"}, "on the file's clock"},
		{"0 1\n0.7 1\n1700000003 1\n", Options{Dt: 1}, "too many"},
		{"0 1\n0.7 1\n1 1\n", Options{Dt: 5}, "no slot is complete"},
		{"1\n2\n", Options{Values: "rate"}, "as dt"},
		{"1\n-2\n", Options{Values: "gap", Dt: 1}, "line 2: the gap is -2 s"},
		{"1\n2\n", Options{Values: "total"}, `values is "total"`},
		{lines(3000, func(i int) string { return fmt.Sprint(i%2000, " 1") }), Options{}, "line 2001: column 0 falls"},
	} {
		path := write(t, c.file)
		if s, err := Series(WithOptionKeys(t.Context()), path, c.options); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %.3v, %v; want an error with %q", c.file, s.Values, err, c.want)
		}
	}
}

func TestWorkbook(t *testing.T) {
	book := excelize.NewFile()
	_ = book.SetCellValue("Sheet1", "A1", "Notes only")
	_, _ = book.NewSheet("Data")
	_ = book.SetSheetRow("Data", "A1", &[]any{"Exported", time.Date(2024, 5, 1, 0, 0, 0, 0, time.UTC)})
	_ = book.SetSheetRow("Data", "A3", &[]any{"When", "In (kB)"})
	want := make([]float64, 1200)
	for i := range want {
		want[i] = float64(i%7)*1000 + 125
		_ = book.SetSheetRow("Data", fmt.Sprint("A", i+4), &[]any{time.Date(2024, 1, 2, 0, 5*i, 0, 0, time.UTC), want[i] / 1000})
	}
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	_ = book.SetCellStyle("Data", "B4", "B2000", rounded)
	data, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	check(t, []example{{"xlsx", data.String(), Options{Skip: 1}, 300, want, ""}})
	_, err = Series(t.Context(), write(t, data.String()), Options{Sheet: "x"})
	if err == nil || !strings.Contains(err.Error(), `["Sheet1" "Data"]`) {
		t.Errorf("a wrong sheet: %v", err)
	}
}

// The first thousand rows take the general path and the rest the fast one, and
// both must give what strconv does.
func TestPlainNumbersAreExact(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, layout := range []string{"%[2]s", "  %d \t%s ", "%d,%s,x\r", "%d;%s;"} {
		var want []float64
		s, err := Series(t.Context(), write(t, lines(30000, func(i int) string {
			text := fmt.Sprintf([]string{"%.0f", "%.2f", "%g", "%.18e", "%.25f"}[r.IntN(5)],
				r.NormFloat64()*[]float64{1e-9, 1, 1e6, 1e20}[r.IntN(4)])
			x, _ := strconv.ParseFloat(text, 64)
			want = append(want, x)
			return fmt.Sprintf(layout, i, text)
		})), Options{Column: Index(min(1, strings.Count(layout, "%")-1))})
		if err != nil || !slices.Equal(s.Values, want) {
			t.Errorf("%q: the values differ, or %v", layout, err)
		}
	}
}

// Pieces of a long file are read in parallel, and a line that is not plain ends them anywhere.
func TestPlainRunsBetweenOtherLines(t *testing.T) {
	odd := map[int]string{3: "# note", 9000: "", 9001: "# note", 47123: "# note", 150000: ""}
	var want []float64
	text := lines(200000, func(i int) string {
		if line, ok := odd[i]; ok {
			return line
		}
		want = append(want, float64(i%977))
		return fmt.Sprintf("%d.5 %d", i, i%977)
	})
	for _, workers := range []int{1, 3} {
		ctx := job.With(t.Context(), job.Hooks{Workers: workers})
		if e, err := Events(ctx, write(t, text), Options{}); err != nil || !slices.Equal(e.Sizes, want) || e.Times[len(want)-1] != 199999 {
			t.Errorf("%d workers: the events differ, or %v", workers, err)
		}
		_, err := Events(ctx, write(t, strings.Replace(text, "\n180000.5 ", "\n180000.5 x", 1)), Options{})
		if err == nil || !strings.Contains(err.Error(), "line 180001") {
			t.Errorf("%d workers: got %v, want an error at line 180001", workers, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for i, seed := range []string{
		"1\n2\nNA\n4\n", "0 5\n1 6\n1 6\n3 2\n", "t;In (Mb/s)\n13/01/2024 10:00;1,5\n13/01/2024 10:05;2 kb/s\nTotal;3\n",
		"start,end,\"x\"\n10:00:00,10:01:00,4\n23:59:00,00:00:30,5\n", pcap(1e9, 2e9, 4e9), pcapng(6, 1e6, 3e6),
		"Unit: kbps\ndate,port,time,in,out\n990314,a,1000,1,-2\n990314,b,1000,3,-4\n990314,a,1005,5,-6\n990314,b,1005,7,-8\n",
		"start,duration,uniqueid,rate(x_bytes[5m])*8\n2024-10-27 02:30 CET,90,1,5\n2024-10-27 02:30 CET,:30,1,6%\n",
		"# hostname;interval;timestamp;IFACE;rxkB/s\nh;1;20240314 100000;lo;1\nh;-1;x\nh;1;20240314 100001;lo;2\n",
		"Interval,ifInOctets\n08:00-08:30,1\n08:30-09:00,1\n09:00-09:30,4\n09:41-10:00,2\n10:00-10:30,9\n10:30-11:00,9\n",
	} {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		path, ctx := write(t, file), job.With(t.Context(), limitedTo(t, 1e7))
		o := Options{Values: []string{"", "rate", "counter", "gap", "count"}[choice%5], Dt: []float64{0, 1, 0.3}[choice/5%3],
			Missing: []string{"", "drop", "zero"}[choice/15%3], Repeated: []string{"", "mean"}[choice/45%2],
			Start: []string{"", "1"}[choice/90%2], AutoDt: choice >= 180, Zone: []string{"", "Europe/Paris"}[choice%2]}
		all, _ := All(ctx, path, Column{}, o)
		for _, one := range all {
			if one.Series.Validate() != nil {
				t.Errorf("a bad series: %v", one)
			}
		}
		if got, err := Table(ctx, path, TableOptions{Header: choice%7 == 6}); err == nil && got == nil {
			t.Error("neither a table nor an error")
		}
		if s, err := Series(ctx, path, o); err == nil && s.Validate() != nil {
			t.Errorf("a bad series: %v", s)
		}
		if e, err := Events(ctx, path, Options{Values: o.Values}); err == nil && e.Times[0] != 0 {
			t.Errorf("bad events: %v", e)
		}
		if e, err := Calls(ctx, path, CallOptions{}); err == nil && slices.Min(e.Sizes) < 0 {
			t.Errorf("bad calls: %v", e)
		}
	})
}

func BenchmarkText(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	for name, line := range map[string]func(i int) string{
		"integers": func(int) string { return strconv.Itoa(r.IntN(20000)) },
		"packets":  func(i int) string { return fmt.Sprintf("%.6f %d", (float64(i)+r.Float64())/1000, r.IntN(1500)) },
	} {
		b.Run(name, func(b *testing.B) {
			text := lines(1e7, line)
			path := write(b, text)
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := Series(b.Context(), path, Options{Dt: 0.01}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
